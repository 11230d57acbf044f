"""Writes test/fixtures/wide-windows.json: convolutions and poolings that fill many register tiles.

Run: python test/oracles/wide_windows.py

Operands are small whole numbers, so every sum is exact in any order, and a hash can stand for it.
"""

import hashlib
import json
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import torch
from torch import Tensor
from windows import Window

SAME = Window((3, 3), before=(1, 1), after=(1, 1))
UNEVEN = Window((3, 2), (2, 3), (2, 1), (2, 0), (1, 1))
STRIDED = Window((3, 3), (2, 2), after=(1, 1))

# Title, images, window, filters, groups.
CONVOLUTIONS = [
    ("1 to 20", (3, 28, 28, 1), Window((5, 5)), 20, 1),
    ("20 to 50", (3, 12, 12, 20), Window((5, 5)), 50, 1),
    ("3 to 32, same", (2, 17, 31, 3), SAME, 32, 1),
    ("17 to 33, same", (5, 7, 9, 17), SAME, 33, 1),
    ("64 to 65, same", (2, 4, 5, 64), SAME, 65, 1),
    ("33 to 17, uneven", (3, 11, 13, 33), UNEVEN, 17, 1),
    ("16 to 48, strided", (9, 8, 10, 16), STRIDED, 48, 1),
    ("50 to 1, same", (2, 9, 7, 50), SAME, 1, 1),
    ("50 to 97, pointwise", (2, 5, 7, 50), Window((1, 1)), 97, 1),
    ("15 to 31, pointwise and strided", (2, 7, 6, 15), Window((1, 1), (2, 2)), 31, 1),
    ("300 to 9, one position", (7, 3, 3, 300), Window((3, 3)), 9, 1),
    ("a window larger than the image", (2, 1, 2, 17), SAME, 18, 1),
    ("2 groups of 17 to 25", (2, 7, 8, 34), UNEVEN, 50, 2),
    ("33 depthwise, same", (3, 9, 7, 33), SAME, 33, 33),
    ("50 depthwise, uneven", (2, 11, 9, 50), UNEVEN, 50, 50),
    ("17 depthwise, 3 filters each", (2, 6, 7, 17), STRIDED, 51, 17),
]

POOLINGS = [
    ("20, halving", (9, 24, 24, 20), Window((2, 2), (2, 2))),
    ("50, halving an odd size", (3, 9, 7, 50), Window((2, 2), (2, 2))),
    ("17, overlapping", (3, 10, 12, 17), STRIDED),
    ("33, uneven", (2, 11, 13, 33), UNEVEN),
    ("1, same", (2, 9, 35, 1), SAME),
]


def pattern(shape: Sequence[int], salt: int) -> Tensor:
    """Its twin is in test/ops/wide-windows.test.ts."""
    index = torch.arange(math.prod(shape))
    values = (7 * index * index + salt * index) % 10007 % 7 - 3
    return values.reshape(tuple(shape)).double().requires_grad_()


def digest(tensor: Tensor) -> str:
    return hashlib.sha256(tensor.detach().int().contiguous().numpy().tobytes()).hexdigest()[:16]


def golden(
    op: str, title: str, options: dict[str, Any], inputs: list[Tensor], output: Tensor
) -> dict[str, Any]:
    slopes = torch.autograd.grad(output, inputs, pattern(output.shape, 3))
    return {
        "op": op,
        "title": title,
        "options": options,
        "inputs": [list(x.shape) for x in inputs],
        "output": digest(output),
        "gradients": [digest(slope) for slope in slopes],
    }


def main() -> None:
    cases = []
    for title, shape, window, filters, groups in CONVOLUTIONS:
        images = pattern(shape, 1)
        weights = pattern((*window.size, shape[3] // groups, filters), 2)
        output = window.convolve(images, weights, groups)
        options = window.options(groups=groups)
        cases.append(golden("conv2d", title, options, [images, weights], output))
    for title, shape, window in POOLINGS:
        images = pattern(shape, 1)
        output, _ = window.max_pool(images)
        cases.append(golden("maxPool", title, window.options(), [images], output))
    path = Path(__file__).parent.parent / "fixtures" / "wide-windows.json"
    path.write_text(json.dumps(cases, separators=(",", ":")) + "\n")


if __name__ == "__main__":
    main()
