"""Prints, as JSON, what NumPy and safetensors find in each array file of a folder."""

import json
import sys
from pathlib import Path

import numpy as np
import safetensors.numpy


def describe(array: np.ndarray) -> dict[str, object]:
    numbers = array.astype("u1") if array.dtype == bool else array
    values = [str(value) for value in numbers.ravel().tolist()]
    return {"dtype": array.dtype.name, "shape": array.shape, "values": values}


def read(path: Path) -> dict[str, np.ndarray]:
    if path.suffix == ".npy":
        return {"array": np.load(path)}
    if path.suffix == ".npz":
        return dict(np.load(path))
    if path.suffix == ".csv":
        return {"array": np.loadtxt(path, delimiter=",", ndmin=2)}
    return safetensors.numpy.load_file(path)


def main() -> None:
    found = {
        path.name: {name: describe(array) for name, array in read(path).items()}
        for path in Path(sys.argv[1]).iterdir()
    }
    print(json.dumps(found))


if __name__ == "__main__":
    main()
