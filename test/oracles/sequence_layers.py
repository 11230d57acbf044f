"""Writes test/fixtures/sequence-layers.json: layers on series of unequal length, from PyTorch.

Run: python test/oracles/sequence_layers.py

PyTorch sees each series alone, cut to its own length, so no padding can reach its results.
"""

import math
from collections.abc import Callable
from typing import Any

import layers
import torch
from layers import Case, Run, Shape
from torch import Tensor
from torch.nn import functional

LENGTHS = [2, 5]
TIME, FEATURES = 5, 3
INPUT: Shape = (len(LENGTHS), TIME, FEATURES)

OnSeries = Callable[[Run, Tensor], Tensor]


def series_of(run: Run) -> list[Tensor]:
    return [x[:length] for x, length in zip(run.x, LENGTHS, strict=True)]


def pad_to(series: list[Tensor], time: int) -> Tensor:
    return torch.stack([functional.pad(x, (0, 0, 0, time - len(x))) for x in series])


def to_vector(name: str, reduce: Callable[[Tensor], Tensor]) -> Case:
    def peer(run: Run) -> Tensor:
        return torch.stack([reduce(x) for x in series_of(run)])

    return Case(name, peer, {}, [INPUT], scope={"lengths": [LENGTHS]})


def to_steps(
    name: str, on_series: OnSeries, options: dict[str, Any], parameters: dict[str, Shape]
) -> Case:
    scope: dict[str, Any] = {"lengths": [LENGTHS]}

    def peer(run: Run) -> Tensor:
        results = [on_series(run, x) for x in series_of(run)]
        scope["resultLengths"] = [len(result) for result in results]
        return pad_to(results, max(scope["resultLengths"]))

    return Case(name, peer, options, [INPUT], parameters, scope=scope)


def padded(x: Tensor, reach: int, stride: int, padding: str, value: float = 0) -> Tensor:
    """[features, steps]. `same` follows TensorFlow; PyTorch has none for strides."""
    if padding == "causal":
        margins = (reach - 1, 0)
    elif padding == "same":
        total = max((math.ceil(len(x) / stride) - 1) * stride + reach - len(x), 0)
        margins = (total // 2, total - total // 2)
    else:
        margins = (0, max(reach - len(x), 0))
    return functional.pad(x.T, margins, value=value)


def conv1d(kernel: int, stride: int, dilation: int, padding: str) -> Case:
    def on_series(run: Run, x: Tensor) -> Tensor:
        wide = padded(x, (kernel - 1) * dilation + 1, stride, padding)
        weight = run["weight"].permute(2, 1, 0)
        return functional.conv1d(wide, weight, run["bias"], stride, 0, dilation).T.tanh()

    window = {"kernel": kernel, "stride": stride, "dilation": dilation, "padding": padding}
    options = {"filters": 2, "activation": "tanh", **window}
    return to_steps("conv1d", on_series, options, {"weight": (kernel, FEATURES, 2), "bias": (2,)})


def pool(name: str, size: int, stride: int, padding: str) -> Case:
    def on_series(_: Run, x: Tensor) -> Tensor:
        if name == "maxPool1d":
            wide = padded(x, size, stride, padding, -math.inf)
            return functional.max_pool1d(wide, size, stride).T
        means, real_shares = (
            functional.avg_pool1d(padded(values, size, stride, padding), size, stride)
            for values in (x, torch.ones_like(x))
        )
        return (means / real_shares).T

    return to_steps(name, on_series, {"size": size, "stride": stride, "padding": padding}, {})


def turns(steps: int, pairs: int) -> Tensor:
    """Complex numbers of length 1, as [steps, pairs]."""
    rates = 10_000 ** (-torch.arange(pairs).double() / pairs)
    return torch.exp(1j * torch.outer(torch.arange(steps).double(), rates))


def rotate(x: Tensor) -> Tensor:
    half = x.shape[-1] // 2
    turned = torch.complex(x[..., :half], x[..., half : 2 * half]) * turns(x.shape[-2], half)
    return torch.cat([turned.real, turned.imag, x[..., 2 * half :]], -1)


def attention(heads: int, units: int, causal: bool, positions: str) -> Case:
    def on_series(run: Run, x: Tensor) -> Tensor:
        def linear(name: str, given: Tensor) -> Tensor:
            return functional.linear(given, run[f"{name}.weight"].T, run[f"{name}.bias"])

        if positions == "sinusoidal":
            waves = turns(len(x), math.ceil(FEATURES / 2))
            x = x + torch.cat([waves.imag, waves.real], 1)[:, :FEATURES]
        query, key, value = (
            linear(name, x).unflatten(1, (heads, -1)).transpose(0, 1)
            for name in ("query", "key", "value")
        )
        if positions == "rotary":
            query, key = rotate(query), rotate(key)
        mixed = functional.scaled_dot_product_attention(query, key, value, is_causal=causal)
        return linear("result", mixed.transpose(0, 1).flatten(1))

    parameters: dict[str, Shape] = {}
    for name in ("query", "key", "value", "result"):
        parameters[f"{name}.weight"] = (units if name == "result" else FEATURES, units)
        parameters[f"{name}.bias"] = (units,)
    options = {"heads": heads, "units": units, "causal": causal, "positions": positions}
    return to_steps("selfAttention", on_series, options, parameters)


def batch_norm(run: Run) -> Tensor:
    steps = torch.cat(series_of(run))
    mean, variance = run.states["mean"], run.states["variance"]
    result = functional.batch_norm(steps, mean, variance, run["scale"], run["shift"], True, 0.1)
    return pad_to(list(result.split(LENGTHS)), TIME)


def repeat(run: Run) -> Tensor:
    return pad_to([x.expand(length, -1) for x, length in zip(run.x, LENGTHS, strict=True)], TIME)


LAYERS = [
    conv1d(2, 2, 2, "valid"),
    conv1d(4, 1, 1, "same"),
    conv1d(3, 2, 1, "same"),
    conv1d(3, 2, 2, "causal"),
    *(
        pool(name, *window)
        for name in ("maxPool1d", "averagePool1d")
        for window in [(3, 2, "valid"), (3, 2, "same")]
    ),
    pool("averagePool1d", 2, 1, "causal"),
    attention(2, 4, False, "sinusoidal"),
    attention(1, 5, True, "rotary"),
    attention(1, 2, False, "none"),
    to_vector("lastStep", lambda x: x[-1]),
    to_vector("globalAveragePool", lambda x: x.mean(0)),
    to_vector("globalMaxPool", lambda x: x.amax(0)),
    Case("repeat", repeat, {}, [(2, 2), INPUT], scope={"resultLengths": LENGTHS}),
    Case(
        "batchNorm",
        batch_norm,
        {},
        [INPUT],
        {"scale": (FEATURES,), "shift": (FEATURES,)},
        {"mean": (FEATURES,), "variance": (FEATURES,)},
        True,
        {"lengths": [LENGTHS], "resultLengths": LENGTHS},
    ),
]

if __name__ == "__main__":
    layers.write("sequence-layers", LAYERS)
