"""PyTorch's convolution and pooling on [batch, height, width, channels], with Lathe's options."""

import math
from dataclasses import asdict, dataclass
from typing import Any

from torch import Tensor
from torch.nn import functional

Pair = tuple[int, int]


def channels_first(images: Tensor) -> Tensor:
    return images.permute(0, 3, 1, 2)


def channels_last(images: Tensor) -> Tensor:
    return images.permute(0, 2, 3, 1)


@dataclass(frozen=True)
class Window:
    size: Pair
    stride: Pair = (1, 1)
    dilation: Pair = (1, 1)
    before: Pair = (0, 0)
    after: Pair = (0, 0)

    def options(self, **more: object) -> dict[str, Any]:
        return {**asdict(self), **more}

    def padded(self, images: Tensor, value: float = 0) -> Tensor:
        """Channels first. PyTorch's own padding cannot differ between two sides."""
        (top, left), (bottom, right) = self.before, self.after
        return functional.pad(channels_first(images), (left, right, top, bottom), value=value)

    def convolve(self, images: Tensor, weights: Tensor, groups: int = 1) -> Tensor:
        filters = weights.permute(3, 2, 0, 1).contiguous()
        padded = self.padded(images)
        return channels_last(
            functional.conv2d(padded, filters, None, self.stride, 0, self.dilation, groups)
        )

    def max_pool(self, images: Tensor) -> tuple[Tensor, Tensor]:
        """The values, and their taps in row-major order."""
        padded = self.padded(images, -math.inf)
        values, places = functional.max_pool2d(
            padded, self.size, self.stride, 0, self.dilation, return_indices=True
        )
        width = padded.shape[3]
        tops = places.new_tensor(range(values.shape[2])).unsqueeze(1) * self.stride[0]
        lefts = places.new_tensor(range(values.shape[3])) * self.stride[1]
        rows = (places // width - tops) // self.dilation[0]
        columns = (places % width - lefts) // self.dilation[1]
        taps = rows * self.size[1] + columns
        return channels_last(values), channels_last(taps).to(values.dtype)

    def pick(self, images: Tensor, taps: Tensor) -> Tensor:
        patches = functional.unfold(self.padded(images), self.size, self.dilation, 0, self.stride)
        batch, height, width, channels = taps.shape
        by_tap = patches.reshape(batch, channels, -1, height, width)
        chosen = channels_first(taps).long().unsqueeze(2)
        return channels_last(by_tap.gather(2, chosen).squeeze(2))
