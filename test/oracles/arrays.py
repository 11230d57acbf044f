"""Writes test/fixtures/arrays.json: what NumPy gives for each method and function of NDArray.

Run: python test/oracles/arrays.py
"""

import json
import math
import operator
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Peer = Callable[..., Any]

generator = np.random.default_rng(0)
cases: list[dict[str, Any]] = []


def draw(*shape: int, dtype: str = "float64") -> Array:
    return generator.uniform(-2, 2, shape).round(2).astype(dtype)


def encode(value: object) -> object:
    if isinstance(value, np.ndarray | np.generic):
        flat = [int(item) if isinstance(item, bool) else item for item in value.ravel().tolist()]
        return {"dtype": value.dtype.name, "shape": value.shape, "values": " ".join(map(str, flat))}
    if isinstance(value, slice):
        return {"interval": [value.start, value.stop, {"step": value.step or 1}]}
    if value is None or value is Ellipsis:
        return {"marker": "newAxis" if value is None else "ellipsis"}
    if isinstance(value, list | tuple):
        return [encode(item) for item in value]
    if isinstance(value, dict):
        return {key: encode(item) for key, item in value.items()}
    return value


def case(name: str, arguments: list[Any], expected: object) -> None:
    """A method's first argument is its array. A function's name starts with "nd."."""
    cases.append({"name": name, "arguments": encode(arguments), "expected": encode(expected)})


def call(name: str, peer: Peer, *arguments: object) -> None:
    case(name, list(arguments), peer(*arguments))


CUBE = draw(2, 3, 4)
MATRIX = draw(2, 3)
SINGLE = draw(2, 3, dtype="float32")
WHOLE = np.array([[7, -7, 0], [3, 3, -1]], "int32")
BYTES = np.array([200, 3, 0], "uint8")
LONG = np.array([2**53 + 1, -(2**53) - 1, 5], "int64")
FLAGS = np.array([[True, False, True], [False, False, True]])
SPECIAL = np.array([[1.5, math.nan, -0.5], [math.inf, -math.inf, 2.5]])


def creation() -> None:
    case("nd.array", [[[1, 2.5], [3, 4]]], np.array([[1, 2.5], [3, 4]]))
    case("nd.array", [[1.9, -1.9], {"dtype": "int32"}], np.array([1.9, -1.9]).astype("int32"))
    call("nd.array", np.array, [True, False])
    call("nd.zeros", np.zeros, [2, 0, 3])
    case("nd.ones", [[2, 3], {"dtype": "int64", "order": "F"}], np.ones((2, 3), "int64"))
    call("nd.full", np.full, [2, 2], 1.5)
    case("nd.eye", [2, {"columns": 3}], np.eye(2, 3))
    case("nd.arange", [4, {"dtype": "int32"}], np.arange(4, dtype="int32"))
    case("nd.arange", [1, -1, {"step": -0.3}], np.arange(1, -1, -0.3))
    call("nd.linspace", np.linspace, 0, 0.7, 4)
    call("nd.linspace", np.linspace, 2, 3, 1)
    case("nd.linspace", [0, 1, 4, {"endpoint": False}], np.linspace(0, 1, 4, endpoint=False))
    call("nd.concat", np.concatenate, [SINGLE, WHOLE], -1)
    call("nd.stack", np.stack, [MATRIX, SINGLE], 1)
    call("nd.where", np.where, FLAGS, SINGLE, 0.5)


def shaping() -> None:
    call("copy", np.copy, LONG)
    call("astype", lambda x, dtype: x.astype(dtype), MATRIX, "int32")
    call("astype", lambda x, dtype: x.astype(dtype), SPECIAL, "bool")
    for order in "CF":
        call("reshape", lambda x, shape, order: x.reshape(shape, order=order), CUBE, [4, -1], order)
        call("ravel", np.ravel, MATRIX, order)
    call("transpose", np.transpose, CUBE)
    call("permute", np.transpose, CUBE, [1, -1, 0])
    call("swapAxes", np.swapaxes, CUBE, 0, 1)
    call("moveAxis", np.moveaxis, CUBE, 0, -1)
    for axis, start in [(2, 0), (0, 2), (0, 3), (0, -1)]:
        call("rollAxis", np.rollaxis, CUBE, axis, start)
    call("expandDims", np.expand_dims, MATRIX, -1)
    call("squeeze", np.squeeze, draw(1, 2, 1))
    call("squeeze", np.squeeze, draw(1, 2, 1), 0)
    call("flip", np.flip, MATRIX)
    call("flip", np.flip, MATRIX, 1)
    call("broadcastTo", np.broadcast_to, BYTES, [2, 3])
    call("roll", np.roll, MATRIX, 8)
    call("roll", np.roll, MATRIX, -1, 1)
    call("tile", np.tile, MATRIX, 2)
    call("tile", np.tile, WHOLE, [2, 1, 2])
    call("pad", np.pad, MATRIX, 1)
    widths = [[0, 1], [2, 0]]
    case("pad", [WHOLE, widths, 9], np.pad(WHOLE, widths, constant_values=9))


def indexing() -> None:
    whole = np.s_[:]
    selections: list[tuple[Any, ...]] = [
        (1, -1, 2),
        (np.s_[::-1], None, np.s_[-2:], np.s_[3:0:-2]),
        (..., np.s_[9:-9:-3]),
        (whole, [2, 0, 2]),
        ([1, 0], whole, [3, -1]),
        (whole, [[0], [2]], [1, 3]),
        (0, whole, [1, 2]),
        (whole, 1, [1, 2]),
        (whole, [0, 1], ..., [1, 2]),
        (whole, [0, 1], None, [1, 2]),
        (CUBE > 0,),
        (FLAGS, np.s_[1:3]),
        (..., [True, False, False, True]),
        (whole, True),
        ([],),
    ]
    for indices in selections:
        case("get", [CUBE, *indices], CUBE[indices])
        changed, value = CUBE.copy(), draw(*CUBE[indices].shape)
        changed[indices] = value
        case("set", [CUBE, indices, value], changed)
    case("at", [MATRIX, 1, -1], MATRIX[1, -1].item())
    case("assign", [WHOLE, MATRIX[:1]], np.broadcast_to(MATRIX[:1], (2, 3)).astype("int32"))


ARITHMETIC: dict[str, Peer] = {
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "div": operator.truediv,
    "rsub": lambda x, y: y - x,
    "rdiv": lambda x, y: y / x,
    "floorDiv": operator.floordiv,
    "mod": operator.mod,
    "pow": operator.pow,
    "maximum": np.maximum,
    "minimum": np.minimum,
}

COMPARISONS: dict[str, Peer] = {
    **{name: getattr(operator, name) for name in ["eq", "ne", "lt", "le", "gt", "ge"]},
    **{name: getattr(np, f"logical_{name}") for name in ["and", "or", "xor"]},
    "atan2": np.arctan2,
    "isClose": np.isclose,
}

FUNCTIONS: dict[str, Peer] = {
    **{name: getattr(np, name) for name in ["abs", "sign", "square", "floor", "ceil", "round"]},
    **{name: getattr(np, name) for name in ["sqrt", "exp", "expm1", "log", "log1p"]},
    **{name: getattr(np, name) for name in ["sin", "cos", "tan", "sinh", "cosh", "tanh"]},
    **{f"a{name}": getattr(np, f"arc{name}") for name in ["sin", "cos", "tan"]},
    "neg": np.negative,
    "relu": lambda x: np.maximum(x, 0),
    "sigmoid": lambda x: 1 / (1 + np.exp(-x)),
    "erf": lambda x: np.vectorize(math.erf)(x).astype(np.sqrt(x).dtype),
    "not": np.logical_not,
    "isNaN": np.isnan,
    "isFinite": np.isfinite,
}


def elementwise() -> None:
    pairs = [(MATRIX, draw(2, 1)), (SINGLE, 1.5), (WHOLE, 3), (WHOLE, 0.5), (WHOLE, SINGLE)]
    for name, peer in (ARITHMETIC | COMPARISONS).items():
        for left, right in [*pairs, (SPECIAL, SPECIAL[:, ::-1])]:
            call(name, peer, left, right)
    for name in ["add", "sub", "mul", "maximum"]:
        call(name, ARITHMETIC[name], BYTES, 100)
        call(name, ARITHMETIC[name], LONG, BYTES)
    call("isClose", np.isclose, MATRIX, MATRIX + np.array([1e-9, 1e-3, 0]))
    for name, peer in ARITHMETIC.items():
        row = draw(3)
        case(f"{name}InPlace", [SINGLE, row], peer(SINGLE, row).astype("float32"))
    for name in ["add", "sub", "mul", "div"]:
        square, vector = draw(2, 2), draw(2)
        for suffix in ["", "InPlace"]:
            peer = ARITHMETIC[name]
            case(f"{name}RowVector{suffix}", [square, vector], peer(square, vector))
            case(f"{name}ColumnVector{suffix}", [square, vector], peer(square, vector[:, None]))
    for name, peer in FUNCTIONS.items():
        for values in [SINGLE, WHOLE, SPECIAL]:
            call(name, peer, values)
    case("applyInPlace", [MATRIX, "exp"], np.exp(MATRIX))
    call("clip", np.clip, SPECIAL, -1, 2)
    call("clipInPlace", np.clip, WHOLE, -1, 4)
    for other in [MATRIX, MATRIX + 1e-9, MATRIX[:1]]:
        call("allClose", np.allclose, MATRIX, other)
        call("equals", np.array_equal, MATRIX, other)


def magnitudes(x: Array) -> Array:
    return np.abs(x if x.dtype.kind == "f" else x.astype("float64"))


REDUCTIONS: dict[str, Peer] = {
    **{name: getattr(np, name) for name in ["sum", "prod", "mean", "min", "max", "any", "all"]},
    "variance": np.var,
    "std": np.std,
    "countNonzero": lambda x, **options: np.int64(np.count_nonzero(x, **options)),
    "norm1": lambda x, **options: magnitudes(x).sum(**options),
    "norm2": lambda x, **options: np.linalg.vector_norm(magnitudes(x), **options),
    "normMax": lambda x, **options: magnitudes(x).max(**options),
}


def reductions() -> None:
    keep = {"keepDims": True}
    for name, peer in REDUCTIONS.items():
        call(name, peer, SINGLE)
        case(name, [CUBE, [0, -1], keep], peer(CUBE, axis=(0, -1), keepdims=True))
        for values in [WHOLE, FLAGS, SPECIAL]:
            case(name, [values, 1], peer(values, axis=1))
    case("variance", [CUBE, 1, {"correction": 1}], CUBE.var(1, ddof=1))
    case("std", [CUBE, 1, {"correction": 1}], CUBE.std(1, ddof=1))
    for values in [CUBE, WHOLE, FLAGS, SPECIAL, LONG]:
        for name in ["argmax", "argmin"]:
            find = getattr(np, name)
            case(name, [values], np.int32(find(values)))
            case(name, [values, -1, keep], np.int32(find(values, -1, keepdims=True)))
        call("cumsum", np.cumsum, values)
        call("cumsum", np.cumsum, values, 0)
        call("sort", np.sort, values)
        call("sort", np.sort, values, 0)
        case("argsort", [values], np.int32(np.argsort(values, stable=True)))
    for values in [WHOLE, SPECIAL]:
        falling = {"descending": True}
        case("sort", [values, 1, falling], -np.sort(-values))
        case("argsort", [values, 1, falling], np.int32(np.argsort(-values, stable=True)))


def cosine(x: Array, y: Array, axis: int | None) -> Array:
    return (x * y).sum(axis) / np.sqrt((x * x).sum(axis) * (y * y).sum(axis))


DISTANCES: dict[str, Peer] = {
    "euclideanDistance": lambda x, y, axis: np.linalg.norm(x - y, axis=axis),
    "manhattanDistance": lambda x, y, axis: np.abs(x - y).sum(axis),
    "cosineSimilarity": cosine,
    "cosineDistance": lambda x, y, axis: 1 - cosine(x, y, axis),
    "jaccardDistance": lambda x, y, axis: (
        1 - np.minimum(x, y).sum(axis) / np.maximum(x, y).sum(axis)
    ),
}


def linear_algebra() -> None:
    for right in [draw(4), draw(4, 2), draw(3, 1, 4, 2)]:
        call("matmul", np.matmul, CUBE, right)
    call("matmul", np.matmul, draw(3), CUBE)
    call("matmul", np.matmul, SINGLE, SINGLE.T)
    call("matmul", np.matmul, draw(2, 0), draw(0, 3))
    large = WHOLE * 1_000_003
    case("matmul", [large, large.T], large.astype("int64") @ large.T)
    for name, peer in DISTANCES.items():
        x, y = np.abs(draw(2, 3)), np.abs(draw(2, 3))
        case(name, [x, y], peer(x, y, None))
        call(name, peer, x, y[0], -1)
    for halves in [draw(1, 1), draw(2, 3, 3), draw(7, 7)]:
        symmetric = halves + halves.mT
        values, vectors = np.linalg.eigh(symmetric)
        largest = np.take_along_axis(vectors, np.abs(vectors).argmax(-2, keepdims=True), -2)
        case("eigh", [symmetric], {"values": values, "vectors": vectors * np.sign(largest)})


def main() -> None:
    with np.errstate(all="ignore"):
        for add_cases in [creation, shaping, indexing, elementwise, reductions, linear_algebra]:
            add_cases()
    path = Path(__file__).parent.parent / "fixtures" / "arrays.json"
    path.write_text(json.dumps(cases, separators=(",", ":")) + "\n")


if __name__ == "__main__":
    main()
