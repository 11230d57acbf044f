"""Writes test/fixtures/moment-ops.json: the parts of batch normalization, in the manner of ops.py.

Run: python test/oracles/moment_ops.py
"""

import torch
from torch import Tensor, float32, float64

from ops import Case, draw, write

torch.manual_seed(0)


def moments(x: Tensor) -> list[Tensor]:
    rows = x.flatten(end_dim=-2)
    return [rows.mean(0), rows.var(0, correction=0)]


def centred_sums(a: Tensor, b: Tensor, centre: Tensor) -> list[Tensor]:
    return [terms.flatten(end_dim=-2).sum(0) for terms in (a, a * (b - centre))]


def centre_and_scale(x: Tensor, centre: Tensor, gain: Tensor, shift: Tensor) -> Tensor:
    return (x - centre) * gain + shift


def cases(title: str, shape: tuple[int, ...], dtype: torch.dtype) -> list[Case]:
    a, b = (draw(*shape, dtype=dtype) for _ in range(2))
    channels = [draw(shape[-1], dtype=dtype) for _ in range(3)]
    return [
        Case("moments", title, moments, [a]),
        Case("centredSums", title, centred_sums, [a, b, channels[0]]),
        Case("centreAndScale", title, centre_and_scale, [a, *channels]),
    ]


CASES = [
    *cases("images", (2, 3, 3, 2), float64),
    *cases("float32 rows", (3, 17), float32),
    *cases("two chunks", (259, 1), float64),
]

if __name__ == "__main__":
    write("moment-ops", CASES)
