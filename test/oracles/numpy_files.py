"""Writes sample array files with NumPy and safetensors, as Base64 in one JSON object."""

import base64
import io
import json
import zipfile
from collections.abc import Callable
from pathlib import Path
from unittest import mock

import numpy as np
import safetensors.numpy
import safetensors.torch
import torch

FIXTURE = Path(__file__).parent.parent / "fixtures" / "numpy-files.json"
TYPES = ["b1", "u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f2", "f4", "f8"]
HALVES = [-0.0, 2.0**-24, 2.0**-14, -1.5, 65504, np.inf, -np.inf, np.nan]


def written(write: Callable[[io.BytesIO], None]) -> bytes:
    buffer = io.BytesIO()
    write(buffer)
    return buffer.getvalue()


def npy(array: np.ndarray, version: tuple[int, int] | None = None) -> bytes:
    return written(lambda file: np.lib.format.write_array(file, array, version))


def npy_files() -> dict[str, bytes]:
    grid = np.arange(6).reshape(2, 3)
    files = {f"{code}.npy": npy(grid.astype(f"<{code}")) for code in TYPES}
    files |= {f"{code}.big.npy": npy(grid.astype(f">{code}")) for code in TYPES}
    files |= {f"version{major}.npy": npy(grid.astype("f4"), (major, 0)) for major in (2, 3)}
    for code in ("i1", "i2", "u2", "u4"):
        limits = np.iinfo(code)
        files[f"{code}.limits.npy"] = npy(np.array([limits.min, limits.max], dtype=code))
    return files | {
        "fortran.npy": npy(np.asfortranarray(np.arange(24, dtype="f4").reshape(2, 3, 4))),
        "scalar.npy": npy(np.array(2.5, dtype="f4")),
        "vector.npy": npy(np.array([-1.5, 0.1, 1e300])),
        "empty.npy": npy(np.zeros((0, 3), dtype="f4")),
        "halves.npy": npy(np.array(HALVES, dtype="f2")),
        "too-large.npy": npy(np.array([1, 2**63], dtype="u8")),
        "object.npy": npy(np.array([{"a": 1}], dtype=object)),
        "complex.npy": npy(np.array([1j])),
        "record.npy": npy(np.zeros(2, dtype=[("a", "f4"), ("b", "i4")])),
    }


def other_files() -> dict[str, bytes]:
    grid = np.arange(6).reshape(2, 3)
    named = {"x": grid.astype("f4"), "größe": np.array([2**53 + 1])}
    typed = {code: grid.astype(code) for code in TYPES}
    brain_floats = torch.tensor([-1.5, 2.0**100, float("inf")], dtype=torch.bfloat16)
    # With no limit, a small zip gets the 64-bit directory of one that is over 4 GB.
    with mock.patch.object(zipfile, "ZIP64_LIMIT", 0):
        zip64 = written(lambda file: np.savez(file, **named))
    return {
        "stored.npz": written(lambda file: np.savez(file, **named)),
        "deflated.npz": written(lambda file: np.savez_compressed(file, **named)),
        "zip64.npz": zip64,
        "grid.csv": written(lambda file: np.savetxt(file, grid, delimiter=",")),
        "types.safetensors": safetensors.numpy.save(typed),
        "bfloat16.safetensors": safetensors.torch.save({"x": brain_floats}),
    }


def main() -> None:
    files = npy_files() | other_files()
    encoded = {name: base64.b64encode(content).decode() for name, content in files.items()}
    FIXTURE.write_text(json.dumps(encoded, indent=2) + "\n")


if __name__ == "__main__":
    main()
