"""Writes the safetensors fixtures with the format's own Python package."""

from pathlib import Path

import numpy as np
from safetensors.numpy import save_file

FIXTURES = Path(__file__).parent.parent / "fixtures"


def main() -> None:
    tensors: dict[str, np.ndarray] = {
        "dense.weight": np.array([[1.5, -2, 3], [4, 5e-3, 6]], dtype=np.float32),
        "10": np.array([0.25], dtype=np.float32),
        "9": np.array(7, dtype=np.float32),
        "empty": np.zeros((0, 3), dtype=np.float32),
        "größe": np.array([0.1, 1e300], dtype=np.float64),
        "steps": np.array([2**53 + 1], dtype=np.int64),
        "indices": np.array([-1, 2], dtype=np.int32),
        "pixels": np.array([0, 128, 255], dtype=np.uint8),
    }
    save_file(tensors, FIXTURES / "tensors.safetensors")
    save_file(tensors, FIXTURES / "tensors-with-metadata.safetensors", metadata={"format": "np"})


if __name__ == "__main__":
    main()
