"""Writes test/fixtures/image-ops.json: the ops on images, in the manner of ops.py.

Run: python test/oracles/image_ops.py
"""

from collections.abc import Callable

import torch
from torch import Tensor, float32, float64
from torch.nn import functional
from windows import Window, channels_first, channels_last

from ops import INF, NAN, Case, Kink, ValuesOnly, draw, of, write

Shape = tuple[int, int, int, int]

torch.manual_seed(0)


def transpose(linear: Callable[[Tensor], Tensor], like: Tensor, upstream: Tensor) -> Tensor:
    """The transpose of a linear map, by PyTorch's own backward pass."""
    source = torch.zeros_like(like).requires_grad_()
    return torch.autograd.grad(linear(source), source, upstream, create_graph=True)[0]


def convolutions(
    title: str, shape: Shape, filters: int, window: Window, groups: int = 1, nudged: bool = False
) -> list[Case]:
    """All three directions. Differences are slow, so only a `nudged` case is checked by them."""
    kind, dtype = (Case, float64) if nudged else (Kink, float32)
    images = draw(*shape, low=-1, high=1, dtype=dtype)
    weights = draw(*window.size, shape[3] // groups, filters, low=-1, high=1, dtype=dtype)

    def forward(x: Tensor, w: Tensor) -> Tensor:
        return window.convolve(x, w, groups)

    def by_images(y: Tensor, w: Tensor) -> Tensor:
        return transpose(lambda x: forward(x, w), images, y)

    def by_weights(x: Tensor, y: Tensor) -> Tensor:
        return transpose(lambda w: forward(x, w), weights, y)

    filtered = draw(*forward(images, weights).shape, low=-1, high=1, dtype=dtype)
    options = window.options(groups=groups)
    sized = {**options, "imageSize": shape[1:3]}
    return [
        kind("conv2d", title, forward, [images, weights], options),
        kind("conv2dTransposed", title, by_images, [filtered, weights], sized),
        kind("conv2dByWeights", title, by_weights, [images, filtered], options),
    ]


def poolings(title: str, images: Tensor, window: Window, kind: Callable[..., Case]) -> list[Case]:
    values, taps = window.max_pool(images)

    def spread(y: Tensor, at: Tensor) -> Tensor:
        return transpose(lambda x: window.pick(x, at), images, y)

    sized = window.options(imageSize=images.shape[1:3])
    return [
        kind("maxPool", title, window.max_pool, [images], window.options()),
        kind("pickTaps", title, window.pick, [images, taps], window.options()),
        kind("spreadTaps", title, spread, [values, taps], sized),
    ]


def warp(images: Tensor, maps: Tensor) -> Tensor:
    _, height, width, _ = images.shape
    half = images.new_tensor([width, height]) / 2
    xs = torch.arange(width, dtype=images.dtype) + 0.5 - half[0]
    ys = torch.arange(height, dtype=images.dtype) + 0.5 - half[1]
    x, y = torch.meshgrid(xs, ys, indexing="xy")
    sources = torch.einsum("bij,hwj->bhwi", maps, torch.stack([x, y, torch.ones_like(x)], -1))
    grid = sources[..., :2] / sources[..., 2:] / half
    return channels_last(
        functional.grid_sample(channels_first(images), grid, "bilinear", "border", False)
    )


def warping(title: str, shape: Shape, dtype: torch.dtype) -> Case:
    reach = of([[0.2, 0.2, 1], [0.2, 0.2, 1], [0.002, 0.02, 0]])
    maps = torch.eye(3) + draw(shape[0], 3, 3) * reach
    return ValuesOnly("warp", title, warp, [draw(*shape, dtype=dtype), maps.to(dtype)])


UNEVEN = Window((2, 2), (2, 1), (1, 2), (1, 0), (0, 1))
SAME = Window((3, 3), before=(1, 1), after=(1, 1))
HALVING = Window((2, 2), (2, 2))
OVERLAPPING = Window((3, 3), (2, 2), before=(1, 0), after=(1, 2))

CASES = [
    *convolutions("uneven in all", (1, 3, 3, 1), 2, UNEVEN, nudged=True),
    *convolutions("depthwise", (1, 3, 3, 2), 2, UNEVEN, 2),
    *convolutions("same", (2, 5, 3, 2), 3, SAME),
    *convolutions("a stride that leaves pixels over", (1, 6, 8, 1), 2, Window((3, 2), (2, 4))),
    *convolutions("padding beyond the window", (1, 2, 3, 2), 1, Window((1, 2), before=(2, 3))),
    *convolutions("three groups", (2, 3, 3, 6), 3, UNEVEN, 3),
    *convolutions("two filters a channel", (1, 3, 4, 3), 6, UNEVEN, 3),
    *convolutions("17 filters", (1, 2, 3, 3), 17, Window((2, 1))),
    *poolings("uneven in all", draw(1, 3, 4, 1), UNEVEN, Case),
    *poolings("an odd size", draw(2, 5, 3, 3, dtype=float32), HALVING, Kink),
    *poolings("overlaps, below zero", draw(1, 5, 4, 2, high=-1, dtype=float32), OVERLAPPING, Kink),
    *poolings("ties", draw(1, 4, 4, 2, dtype=float32).round(), OVERLAPPING, Kink),
    ValuesOnly(
        "maxPool",
        "special",
        HALVING.max_pool,
        [of([[1, 0, -INF, -INF, 0, 1], [2, NAN, -INF, -INF, INF, 2]], float32).reshape(1, 2, 6, 1)],
        HALVING.options(),
    ),
    warping("grey, in long rows", (1, 2, 67, 1), float64),
    warping("color", (2, 5, 4, 3), float32),
    warping("two channels", (2, 3, 5, 2), float64),
    warping("one pixel", (1, 1, 1, 4), float32),
]

if __name__ == "__main__":
    write("image-ops", CASES)
