"""Writes test/fixtures/image-layers.json: the layers for images, in the manner of layers.py.

Run: python test/oracles/image_layers.py

Where `same` pads unevenly, which PyTorch cannot, the case spells out TensorFlow's margins.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import torch
from layers import Case, Run, Shape, write
from torch import Tensor
from torch.nn import functional
from windows import Window, channels_first, channels_last


def fixed(
    name: str, options: dict[str, Any], shape: Shape, peer: Callable[[Tensor], Tensor]
) -> Case:
    """A layer without parameters, whose peer works with the channels first."""
    return Case(name, lambda run: channels_last(peer(channels_first(run.x))), options, [shape])


def filtering(
    name: str, options: dict[str, Any], shape: Shape, window: Window, filters: int, groups: int = 1
) -> Case:
    parameters = {"weight": (*window.size, shape[3] // groups, filters)}
    if options.get("bias", True):
        parameters["bias"] = (filters,)

    def peer(run: Run) -> Tensor:
        result = window.convolve(run.x, run["weight"], groups) + run.parameters.get("bias", 0)
        return result.tanh() if "activation" in options else result

    return Case(name, peer, options, [shape], parameters)


def separable(run: Run) -> Tensor:
    window = Window((2, 3), (2, 1), before=(0, 1), after=(1, 1))
    spatial = window.convolve(run.x, run["depthwise"], 2)
    return (Window((1, 1)).convolve(spatial, run["weight"]) + run["bias"]).tanh()


def transposed(options: dict[str, Any], kept: tuple[slice, slice] | None, **peers: object) -> Case:
    def peer(run: Run) -> Tensor:
        weights = run["weight"].permute(2, 3, 0, 1).contiguous()
        full = functional.conv_transpose2d(channels_first(run.x), weights, run["bias"], **peers)
        return channels_last(full if kept is None else full[..., kept[0], kept[1]])

    parameters = {"weight": (*options["kernel"], 2, 3), "bias": (3,)}
    return Case("transposedConv2d", peer, {"filters": 3, **options}, [(1, 2, 3, 2)], parameters)


def spatial_dropout(run: Run) -> Tensor:
    result = channels_last(functional.dropout2d(channels_first(run.x), 0.4))
    run.draws["mask"] = torch.where(result[:, :1, :1] == 0, 0.0, 0.999)
    return result


ODD = (1, 5, 3, 2)

LAYERS = [
    filtering("conv2d", {"filters": 2, "kernel": [3, 2]}, (2, 4, 3, 1), Window((3, 2)), 2),
    filtering(
        "conv2d",
        {"filters": 2, "kernel": 3, "stride": 2, "padding": "same", "activation": "tanh"},
        (1, 4, 5, 1),
        Window((3, 3), (2, 2), before=(0, 1), after=(1, 1)),
        2,
    ),
    filtering(
        "conv2d",
        {"filters": 1, "kernel": 2, "dilation": [3, 2], "padding": "same", "bias": False},
        ODD,
        Window((2, 2), dilation=(3, 2), before=(1, 1), after=(2, 1)),
        1,
    ),
    filtering(
        "conv2d",
        {"filters": 2, "kernel": 2, "stride": [1, 2], "padding": [0, 1, 2, 0], "groups": 2},
        (1, 2, 3, 4),
        Window((2, 2), (1, 2), before=(0, 2), after=(1, 0)),
        2,
        groups=2,
    ),
    filtering(
        "depthwiseConv2d",
        {"kernel": 2, "dilation": 2, "padding": [0, 1]},
        ODD,
        Window((2, 2), dilation=(2, 2), before=(0, 1), after=(0, 1)),
        2,
        groups=2,
    ),
    filtering(
        "depthwiseConv2d",
        {"kernel": 2, "stride": 2, "multiplier": 3},
        ODD,
        Window((2, 2), (2, 2)),
        6,
        groups=2,
    ),
    Case(
        "separableConv2d",
        separable,
        {
            "filters": 3,
            "kernel": [2, 3],
            "stride": [2, 1],
            "padding": "same",
            "multiplier": 2,
            "activation": "tanh",
        },
        [(1, 3, 3, 2)],
        {"depthwise": (2, 3, 1, 4), "weight": (1, 1, 4, 3), "bias": (3,)},
    ),
    transposed({"kernel": [2, 1], "stride": [2, 3]}, None, stride=(2, 3)),
    transposed({"kernel": [2, 2], "dilation": 2, "padding": 1}, None, dilation=2, padding=1),
    transposed(
        {"kernel": [3, 4], "stride": 2, "padding": "same"}, (slice(0, 4), slice(1, 7)), stride=2
    ),
    transposed(
        {"kernel": [1, 1], "stride": 2, "padding": "same"}, None, stride=2, output_padding=1
    ),
    fixed("maxPool2d", {}, ODD, lambda x: functional.max_pool2d(x, 2)),
    fixed(
        "maxPool2d",
        {"size": [3, 2], "stride": [2, 1], "padding": 1},
        ODD,
        lambda x: functional.max_pool2d(x, (3, 2), (2, 1), 1),
    ),
    fixed(
        "maxPool2d", {"padding": "same"}, ODD, lambda x: functional.max_pool2d(x, 2, ceil_mode=True)
    ),
    fixed("averagePool2d", {"size": [2, 3]}, ODD, lambda x: functional.avg_pool2d(x, (2, 3))),
    fixed(
        "averagePool2d",
        {"size": 3, "stride": 2, "padding": "same"},
        (2, 5, 3, 1),
        lambda x: functional.avg_pool2d(x, 3, 2, 1, count_include_pad=False),
    ),
    fixed("pNormPool2d", {}, ODD, lambda x: functional.lp_pool2d(x, 2, 2)),
    fixed(
        "pNormPool2d", {"p": 3, "stride": 1}, ODD, lambda x: functional.lp_pool2d(x.abs(), 3, 2, 1)
    ),
    Case("globalAveragePool", lambda run: run.x.mean((1, 2)), inputs=[(2, 3, 2, 3)]),
    Case("globalMaxPool", lambda run: run.x.amax((1, 2)), inputs=[(2, 3, 2, 3)]),
    Case("globalMaxPool", lambda run: run.x.amax(1), inputs=[(2, 3, 2)]),
    fixed(
        "upsampling2d",
        {"size": [2, 3]},
        (2, 3, 1, 2),
        partial(functional.interpolate, scale_factor=(2, 3)),
    ),
    fixed(
        "zeroPadding2d", {"pixels": [0, 1, 2, 3]}, (2, 1, 2, 2), torch.nn.ZeroPad2d((2, 3, 0, 1))
    ),
    fixed("cropping2d", {"pixels": [1, 2, 0, 1]}, ODD, torch.nn.ZeroPad2d((0, -1, -1, -2))),
    fixed("localResponseNorm", {}, (1, 1, 2, 7), torch.nn.LocalResponseNorm(5)),
    fixed(
        "localResponseNorm",
        {"size": 4, "alpha": 0.8, "beta": 0.6, "k": 2},
        (2, 1, 2, 5),
        torch.nn.LocalResponseNorm(4, 0.8, 0.6, 2),
    ),
    Case("spatialDropout", spatial_dropout, {"rate": 0.4}, [(2, 2, 2, 4)], training=True),
    fixed("spatialDropout", {}, (1, 2, 2, 2), partial(functional.dropout2d, training=False)),
]

if __name__ == "__main__":
    write("image-layers", LAYERS)
