"""Writes test/fixtures/ops.json: each op's values and gradients, by PyTorch or NumPy.

Run: python test/oracles/ops.py

To cover a new op, add rows to CASES. A row names the op, the peer's function, the inputs and the
op's options. Gradients are those of sum(output * cos(1, 2, 3, ...)) over the float outputs.
"""

import json
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch import Tensor, float32, float64, int32, int64, uint8
from torch.nn import functional

NAN = math.nan
INF = math.inf
BIG = 2**53 + 1

torch.manual_seed(0)


@dataclass
class Case:
    op: str
    title: str
    peer: Callable[..., Any]
    inputs: list[Tensor]
    options: dict[str, Any] = field(default_factory=dict)
    # False at kinks, jumps and values that are not finite, where differences mean nothing.
    smooth: bool = True
    # False where the gradient is undefined, and each library has its own habit.
    gradients: bool = True
    feeds: dict[str, Tensor] = field(default_factory=dict)


Kink = partial(Case, smooth=False)
ValuesOnly = partial(Case, smooth=False, gradients=False)


def draw(*shape: int, low: float = -2, high: float = 2, dtype: torch.dtype = float64) -> Tensor:
    """Three decimals keep the fixture small."""
    values = torch.rand(shape, dtype=float64) * (high - low) + low
    return values.round(decimals=3).to(dtype)


def of(values: object, dtype: torch.dtype = float64) -> Tensor:
    return torch.tensor(values, dtype=dtype)


def by_numpy(function: Callable[..., Any]) -> Callable[..., Tensor]:
    def call(*inputs: Tensor) -> Tensor:
        with np.errstate(all="ignore"):
            return torch.as_tensor(function(*(x.detach().numpy() for x in inputs)))

    return call


SPECIAL = [NAN, INF, -INF, 0.0, -0.0, 1.0, -1.0, 1e-20, 100.0, -100.0]


def unary(op: str, peer: Callable[..., Tensor], low: float = -2, high: float = 2) -> list[Case]:
    return [
        Case(op, "float64", peer, [draw(2, 3, low=low, high=high)]),
        Case(op, "float32", peer, [draw(17, low=low, high=high, dtype=float32)]),
        Case(op, "empty", peer, [draw(0, 2)]),
        ValuesOnly(op, "int32", peer, [of([0, 1, -1, 3], int32)]),
        ValuesOnly(op, "special float32", peer, [of(SPECIAL, float32)]),
        ValuesOnly(op, "special float64", peer, [of(SPECIAL)]),
    ]


def rounding(op: str, peer: Callable[..., Tensor]) -> list[Case]:
    halves = [-2.5, -1.5, -0.5, 0.5, 1.5, 2.5, 8388609.0]
    return [
        *unary(op, lambda x: peer(x if x.is_floating_point() else x.float())),
        Kink(op, "halves", peer, [of(halves, float32)]),
    ]


def binary(op: str, peer: Callable[..., Tensor], low: float = -2) -> list[Case]:
    special = [NAN, INF, -INF, 0.0, 2.0, -3.0]
    return [
        Case(op, "both broadcast", peer, [draw(2, 1, 3, low=low), draw(2, 1)]),
        Case(op, "float32 and a scalar", peer, [draw(5, low=low, dtype=float32), of(1.5, float32)]),
        Case(op, "float32 and float64", peer, [draw(3, low=low, dtype=float32), draw(3)]),
        Case(op, "int32 and float64", peer, [of([1, 2, 3], int32), draw(3)]),
        Case(op, "empty", peer, [draw(0, 2), draw(2, low=0.5)]),
        ValuesOnly(op, "int32", peer, [of([7, -7, 0, 3], int32), of([2, 2, 5, 3], int32)]),
        ValuesOnly(op, "uint8", peer, [of([200, 3, 0], uint8), of([2, 5, 9], uint8)]),
        ValuesOnly(op, "int64", peer, [of([BIG, -BIG], int64), of([1, 1], int32)]),
        ValuesOnly(op, "special", peer, [of(special).reshape(6, 1), of(special)]),
    ]


def with_ties(op: str, peer: Callable[..., Tensor]) -> list[Case]:
    return [
        *binary(op, peer),
        Kink(op, "ties", peer, [of([1, 2, 3]), of([1, 5, 3])]),
        ValuesOnly(op, "close int64", peer, [of([BIG, BIG], int64), of([BIG - 1, BIG], int64)]),
    ]


def dividing(op: str, peer: Callable[..., Any]) -> list[Case]:
    signs = [of([[7], [-7]], int32), of([2, -2, 0], int32)]
    return [ValuesOnly(op, "signs and zero", by_numpy(peer), signs)]


def reduction(op: str, peer: Callable[[Tensor, list[int]], Tensor]) -> list[Case]:
    def along(title: str, x: Tensor, axes: list[int], kind: Callable[..., Case] = Case) -> Case:
        return kind(op, title, lambda x: peer(x, axes), [x], {"axes": axes})

    cases = [
        along("the first axis", draw(3, 2), [0]),
        along("float32 rows", draw(2, 18, dtype=float32), [1]),
        along("axes with a gap", draw(2, 3, 2), [0, 2]),
        along("all axes", draw(2, 3), [0, 1]),
        along("ties and zeros", of([[2, 2, 0], [0, 0, 3], [1, 1, 1]]), [1], Kink),
        along("int32", of([[2**31 - 1, 2], [-3, 4]], int32), [1], ValuesOnly),
        along("bool", of([[True, False], [True, True]], torch.bool), [1], ValuesOnly),
        along("special", of([[1, NAN], [INF, -INF], [-INF, -INF]]), [1], ValuesOnly),
    ]
    return cases + ([along("nothing", draw(2, 0), [1])] if op in ("sum", "product") else [])


def angle(y: Tensor, x: Tensor) -> Tensor:
    """Converts first, because PyTorch's gradient squares each operand in its own type."""
    dtype = torch.result_type(y, x)
    return y.to(dtype).atan2(x.to(dtype))


def product(x: Tensor, axes: list[int]) -> Tensor:
    for axis in reversed(axes):
        x = x.prod(axis)
    return x


def casting(title: str, x: Tensor, dtype: torch.dtype, kind: Callable[..., Case] = Case) -> Case:
    return kind("cast", title, lambda x: x.to(dtype), [x], {"dtype": name_of(dtype)})


def leaf(op: str, title: str, value: Tensor, /, **options: object) -> Case:
    typed = {"shape": list(value.shape), "dtype": name_of(value.dtype), **options}
    feeds = {"x": value} if "name" in options else {}
    return Case(op, title, lambda: value, [], typed, feeds=feeds)


def gathering(title: str, x: Tensor, indices: object, axis: int) -> Case:
    def peer(x: Tensor, at: Tensor) -> Tensor:
        return x[(slice(None),) * axis + (at.long(),)]

    return Case("gather", title, peer, [x, of(indices, int32)], {"axis": axis})


def scattering(title: str, x: Tensor, indices: object, axis: int, size: int) -> Case:
    def peer(x: Tensor, at: Tensor) -> Tensor:
        flat = x.flatten(axis, axis + at.dim() - 1)
        zeros = flat.new_zeros((*flat.shape[:axis], size, *flat.shape[axis + 1 :]))
        return zeros.index_add(axis, at.flatten(), flat)

    return Case("scatterAdd", title, peer, [x, of(indices, int32)], {"axis": axis, "size": size})


def slicing(title: str, x: Tensor, axis: int, start: int, size: int) -> Case:
    options = {"axis": axis, "start": start, "size": size}
    return Case("slice", title, lambda x: x.narrow(axis, start, size), [x], options)


def joining(title: str, parts: list[Tensor], axis: int) -> Case:
    return Case("concat", title, lambda *parts: torch.cat(parts, axis), parts, {"axis": axis})


def softmaxes(op: str, peer: Callable[..., Tensor]) -> list[Case]:
    last = partial(peer, dim=-1)
    return [
        Case(op, "three axes", last, [draw(2, 2, 3)]),
        Case(op, "float32", last, [draw(1, 19, dtype=float32)]),
        Case(op, "one class", last, [draw(2, 1)]),
        Kink(op, "large logits", last, [of([[1000, 999, -1000]], float32)]),
        ValuesOnly(op, "special", last, [of([[0, -INF, 1], [NAN, 0, 1]], float32)]),
    ]


def cross_entropy(logits: Tensor, labels: Tensor) -> tuple[Tensor, Tensor]:
    loss = functional.cross_entropy(
        logits.flatten(0, -2), labels.flatten().long(), reduction="none"
    )
    hits = functional.one_hot(labels.long(), logits.shape[-1])
    return loss.reshape(labels.shape), logits.softmax(-1) - hits


def threefry(key: tuple[int, int], counter: int) -> tuple[int, int]:
    """Threefry-2x32 with 20 rounds. No peer shares the engine's streams."""
    keys = [key[0], key[1], key[0] ^ key[1] ^ 0x1BD11BDA]
    low, high = (counter + keys[0]) % 2**32, ((counter >> 32) + keys[1]) % 2**32
    for turn in range(20):
        shift = (13, 15, 26, 6, 17, 29, 16, 24)[turn % 8]
        low = (low + high) % 2**32
        high = (((high << shift) | (high >> (32 - shift))) % 2**32) ^ low
        if turn % 4 == 3:
            added = turn // 4 + 1
            low = (low + keys[added % 3]) % 2**32
            high = (high + keys[(added + 1) % 3] + added) % 2**32
    return low, high


def drawing(distribution: str, dtype: torch.dtype) -> Case:
    empty_purpose = 0x811C9DC5
    key = threefry(threefry((7, 0), empty_purpose), 3)
    pairs = np.array([threefry(key, counter) for counter in range(32)])
    units = pairs.reshape(2, 16, 2).transpose(0, 2, 1).flatten() / 2**32
    if distribution == "normal":
        radii, angles = (units + 2**-33).reshape(-1, 2).T
        units = np.sqrt(-2 * np.log(radii)) * np.sin((angles - 0.5) * np.pi)
    values = of(units[:20], dtype)
    options = {"distribution": distribution, "purpose": "", "shape": [20], "dtype": name_of(dtype)}
    return ValuesOnly("random", distribution, lambda _: values, [of([7, 3])], options)


# The programs below have twins in test/registry/op-builders.ts.
def branch(x: Tensor, y: Tensor) -> tuple[Tensor, Tensor]:
    return (x * y, x.sin()) if x.sum() > 0 else (x.exp(), y)


def recurrence(state: Tensor, weight: Tensor, rounds: Tensor) -> tuple[Tensor, Tensor]:
    total = state.new_zeros(())
    for _ in range(int(rounds)):
        state, total = (state @ weight).tanh(), total + state.square().sum()
    return state, total


def name_of(dtype: torch.dtype) -> str:
    return str(dtype).removeprefix("torch.")


MASK = of([[True], [False]], torch.bool)


def replacing(title: str, x: Tensor, indices: list[int], axis: int) -> Case:
    def peer(x: Tensor, at: Tensor, updates: Tensor) -> Tensor:
        # One at a time, because PyTorch leaves the order of repeated indices open.
        for turn in range(len(at)):
            x = x.index_copy(axis, at[turn : turn + 1].long(), updates.narrow(axis, turn, 1))
        return x

    updates = draw(*x.shape[:axis], len(indices), *x.shape[axis + 1 :], dtype=x.dtype)
    return Case("scatter", title, peer, [x, of(indices, int32), updates], {"axis": axis})


def running_sum(title: str, x: Tensor, axis: int, reverse: bool = False) -> Case:
    def peer(x: Tensor) -> Tensor:
        return x.flip(axis).cumsum(axis).flip(axis) if reverse else x.cumsum(axis)

    return Case("cumsum", title, peer, [x], {"axis": axis, "reverse": reverse})


def ordering(op: str, find: Callable[..., Any], **options: object) -> list[Case]:
    peer = by_numpy(lambda x: find(x, axis=1).astype(np.int32))
    options = {"axis": 1, **options}
    return [
        Case(op, "a middle axis", peer, [draw(2, 4, 3)], options),
        ValuesOnly(op, "ties and NaN", peer, [of([[2, 1, 2, 1], [INF, NAN, 0, NAN]])], options),
        ValuesOnly(op, "close int64", peer, [of([[BIG - 1, BIG, BIG - 2]], int64)], options),
    ]


def eigenpairs(x: Tensor) -> tuple[Tensor, Tensor]:
    values, vectors = torch.linalg.eigh((x + x.mT) / 2)
    largest = vectors.gather(-2, vectors.abs().argmax(-2, keepdim=True))
    return values, vectors * largest.sign()


CASES: list[Case] = [
    leaf("placeholder", "float32", draw(2, 3, dtype=float32), name="x"),
    leaf("variable", "int64", of([BIG, -1], int64), name="x"),
    leaf("fill", "float32", torch.full((2, 3), 0.1), value=0.1),
    leaf("fill", "infinite", torch.full((2,), -INF, dtype=float64), value="-Infinity"),
    leaf("fill", "bool", torch.full((2,), True), value=256),
    leaf("constant", "special", of([NAN, INF, 0.1]), values=["NaN", "Infinity", 0.1]),
    leaf("constant", "int64", of([[BIG], [2]], int64), values=[str(BIG), 2]),
    leaf("constant", "bool", of([2, 0.5, 0, 256]).bool(), values=[2, 0.5, 0, 256]),
    Case("size", "fixed", lambda: of(np.zeros((2, 3)).size), [], {"size": 6}),
    *with_ties("equal", torch.eq),
    *with_ties("notEqual", torch.ne),
    *with_ties("less", torch.lt),
    *with_ties("lessEqual", torch.le),
    Case("where", "all broadcast", torch.where, [MASK, draw(3), draw(2, 1, 1)]),
    Kink("where", "NaN not chosen", torch.where, [MASK, of([[1], [NAN]]), of([[INF], [2]])]),
    Case("where", "int64", torch.where, [MASK, of([BIG], int64), of([4], int32)]),
    casting("widening", draw(3, dtype=float32), float64),
    casting("narrowing", draw(3), float32),
    casting("truncating", of([1.7, -1.7, 0.2]), int32),
    casting("wrapping", of([257, -1, BIG], int64), uint8),
    casting("rounding", of([2**24 + 1, BIG], int64), float32),
    casting("to bool", of([0, 0.5, NAN, -0.0, 256]), torch.bool, Kink),
    casting("from bool", MASK, float32),
    Case("stopGradient", "float64", torch.detach, [draw(3)]),
    *unary("negate", torch.neg),
    *unary("sign", by_numpy(np.sign)),
    *unary("abs", torch.abs),
    *unary("relu", torch.relu),
    Kink("abs", "at zero", torch.abs, [of([0, -1])]),
    Kink("relu", "at zero", torch.relu, [of([0, 1])]),
    *binary("add", torch.add),
    *binary("subtract", torch.sub),
    *binary("multiply", torch.mul),
    *binary("divide", torch.div),
    *binary("floorDivide", lambda x, y: torch.floor_divide(x.detach(), y.detach())),
    *dividing("floorDivide", np.floor_divide),
    ValuesOnly("floorDivide", "just short", by_numpy(np.floor_divide), [of([1, -1]), of(0.1)]),
    *binary("remainder", torch.remainder),
    *dividing("remainder", np.remainder),
    *with_ties("maximum", torch.maximum),
    *with_ties("minimum", torch.minimum),
    *binary("atan2", angle),
    Kink("atan2", "large int32", angle, [of([70000], int32), of([5e4])]),
    *binary("power", torch.pow, low=0.5),
    Kink("power", "zeros", torch.pow, [of([0, 0, 2, 0]), of([0, 2, 0, 1])]),
    Case("multiplyAdd", "broadcast", lambda x, y, z: x * y + z, [draw(2, 1), draw(3), draw()]),
    Case("multiplyAdd", "int32", lambda x, y, z: x * y + z, [of([3, -4], int32)] * 3),
    *unary("sqrt", torch.sqrt, low=0.2),
    *unary("exp", torch.exp),
    *unary("log", torch.log, low=0.2),
    *unary("expm1", torch.expm1),
    *unary("log1p", torch.log1p, low=-0.8),
    *unary("tanh", torch.tanh),
    *unary("sigmoid", torch.sigmoid),
    *unary("erf", torch.erf),
    *unary("sin", torch.sin),
    *unary("cos", torch.cos),
    *unary("tan", torch.tan, low=-1.2, high=1.2),
    *unary("asin", torch.asin, low=-0.9, high=0.9),
    *unary("acos", torch.acos, low=-0.9, high=0.9),
    *unary("atan", torch.atan),
    *unary("sinh", torch.sinh),
    *unary("cosh", torch.cosh),
    *rounding("floor", torch.floor),
    *rounding("ceil", torch.ceil),
    *rounding("round", torch.round),
    Case("reshape", "to two axes", lambda x: x.reshape(3, 4), [draw(2, 3, 2)], {"shape": [3, 4]}),
    Case("reshape", "to a scalar", lambda x: x.reshape(()), [of([[5]], uint8)], {"shape": []}),
    Case("permute", "a cycle", lambda x: x.permute(2, 0, 1), [draw(2, 3, 2)], {"order": [2, 0, 1]}),
    Case("broadcast", "twice", lambda x: x.expand(2, 2, 3), [draw(2, 1)], {"shape": [2, 2, 3]}),
    Case("broadcast", "to nothing", lambda x: x.expand(0, 2), [draw(1, 2)], {"shape": [0, 2]}),
    slicing("the middle", draw(2, 4, 2), 1, 1, 2),
    slicing("nothing", draw(3), 0, 3, 0),
    slicing("int64", of([1, BIG, 3], int64), 0, 1, 2),
    joining("with an empty part", [draw(2, 1), draw(2, 0), draw(2, 3)], 1),
    joining("mixed types", [draw(1, 2), draw(2, 2, dtype=float32), of([[1, 2]], int32)], 0),
    *reduction("sum", torch.sum),
    *reduction("product", product),
    Case("product", "one zero", lambda x: x.prod(0), [of([2, 0, 3])], {"axes": [0]}),
    Case("product", "two zeros", lambda x: x.prod(0), [of([2, 0, 3, 0])], {"axes": [0]}),
    *reduction("max", torch.amax),
    *reduction("min", torch.amin),
    Case("matmul", "float32", torch.matmul, [draw(7, 2, dtype=float32), draw(2, 3, dtype=float32)]),
    Case("matmul", "both broadcast", torch.matmul, [draw(2, 1, 2, 3), draw(2, 3, 2)]),
    Case("matmul", "no depth", torch.matmul, [draw(2, 0), draw(0, 3)]),
    Case("matmul", "int32", lambda x, y: x.double() @ y, [of([[1, 2]], int32), draw(2, 2)]),
    gathering("repeats", draw(3, 2), [2, 0, 2], 0),
    gathering("a matrix of indices", draw(2, 3, 2), [[1, 1], [0, 2]], 1),
    gathering("one index", of([4, BIG], int64), 1, 0),
    gathering("no index", draw(2, 2), [], 1),
    scattering("repeats", draw(3, 2, dtype=float32), [2, 0, 2], 0, 4),
    scattering("a matrix of indices", draw(2, 2, 2), [[1, 1], [0, 2]], 1, 3),
    *softmaxes("softmax", torch.softmax),
    *softmaxes("logSoftmax", torch.log_softmax),
    Case("softmaxCrossEntropy", "3 axes", cross_entropy, [draw(2, 1, 3), of([[2], [0]], int32)]),
    Kink("softmaxCrossEntropy", "large", cross_entropy, [of([[900, 0]], float32), of([1], int32)]),
    drawing("uniform", float64),
    drawing("normal", float32),
    Case("cond", "the first branch", branch, [draw(3, low=0.1), draw(3)]),
    Case("cond", "the second branch", branch, [draw(3, high=-0.1), draw(3)]),
    Case("while", "no round", recurrence, [draw(2, 2), draw(2, 2), of(0, int32)]),
    Case("while", "three rounds", recurrence, [draw(2, 2), draw(2, 2), of(3, int32)]),
    Case("while", "the most rounds", recurrence, [draw(1, 3), draw(3, 3), of(5, int32)]),
    replacing("repeats", draw(4, 2), [2, 0, 2], 0),
    replacing("the last axis", draw(2, 3, dtype=float32), [1], 1),
    running_sum("a middle axis", draw(2, 3, 2), 1),
    running_sum("reversed", draw(5, dtype=float32), 0, reverse=True),
    running_sum("int32", of([2**31 - 1, 2, -3], int32), 0),
    running_sum("empty", draw(2, 0), 1),
    *ordering("argmax", np.argmax),
    *ordering("argmin", np.argmin),
    *ordering("argsort", partial(np.argsort, stable=True), descending=False),
    *ordering("argsort", lambda x, axis: np.argsort(-x, axis, stable=True), descending=True),
    Case("eigh", "a batch", eigenpairs, [draw(2, 3, 3)]),
    Case("eigh", "float32", eigenpairs, [of([[2, 1], [0.5, -1]], float32)]),
]


def spell(value: float) -> float | str:
    if isinstance(value, float):
        return float(f"{value:.13g}") if math.isfinite(value) else json.dumps(value)
    return int(value) if abs(value) < 2**53 else str(value)


def encode(x: Tensor) -> dict[str, Any]:
    values = [spell(value) for value in x.flatten().tolist()]
    return {"dtype": name_of(x.dtype), "shape": list(x.shape), "values": values}


def gradients_of(outputs: list[Tensor], sources: list[Tensor]) -> list[Tensor]:
    score = sum(source.sum() * 0 for source in sources)
    for output in outputs:
        weights = torch.arange(1, output.numel() + 1, dtype=float64).cos()
        score = score + (output.flatten() * weights).sum()
    return list(torch.autograd.grad(score, sources))


def run(case: Case) -> dict[str, Any]:
    inputs = [x.clone().requires_grad_(x.is_floating_point()) for x in case.inputs]
    result = case.peer(*inputs)
    outputs = [result] if isinstance(result, Tensor) else list(result)
    sources = [x for x in inputs if x.requires_grad]
    floats = [output for output in outputs if output.is_floating_point()]
    slopes = gradients_of(floats, sources) if case.gradients and sources and floats else None
    return {
        "title": case.title,
        "options": case.options,
        "inputs": [encode(x) for x in inputs],
        "outputs": [encode(output) for output in outputs],
        "gradients": slopes and [encode(slope) for slope in slopes],
        "smooth": case.smooth,
        "feeds": {name: encode(value) for name, value in case.feeds.items()},
    }


def write(kind: str, cases: list[Case]) -> None:
    goldens: dict[str, list[dict[str, Any]]] = {}
    for case in cases:
        goldens.setdefault(case.op, []).append(run(case))
    path = Path(__file__).parent.parent / "fixtures" / f"{kind}.json"
    path.write_text(json.dumps(goldens, separators=(",", ":")) + "\n")


if __name__ == "__main__":
    # The published answer for a key and a counter of zero.
    assert threefry((0, 0), 0) == (0x6B200159, 0x99BA4EFE)
    write("ops", CASES)
