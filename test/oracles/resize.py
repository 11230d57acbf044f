"""Writes test/fixtures/resize.json with Pillow's bilinear resize and its conversion to grey.

Run: python test/oracles/resize.py
"""

import base64
import json
from pathlib import Path
from typing import Any

import numpy as np
import PIL
from PIL import Image

# Height and width before, height and width after, and channels.
CASES = [
    (17, 23, 5, 7, 3),
    (4, 3, 11, 13, 3),
    (31, 6, 4, 15, 1),
    (12, 12, 6, 6, 1),
    (1, 1, 3, 2, 3),
    (9, 40, 1, 1, 1),
    (3, 7, 2, 90, 3),
]


def encode(image: Image.Image) -> str:
    return base64.b64encode(image.tobytes()).decode()


def resize_case(random: np.random.Generator, sizes: tuple[int, ...]) -> dict[str, Any]:
    height, width, new_height, new_width, channels = sizes
    shape = (height, width, 3) if channels == 3 else (height, width)
    image = Image.fromarray(random.integers(0, 256, shape, dtype=np.uint8))
    # Pillow chooses the order of its two passes by shape, and rounds between them.
    across = image.resize((new_width, height), Image.Resampling.BILINEAR)
    return {
        "from": {"height": height, "width": width, "channels": channels},
        "to": {"height": new_height, "width": new_width, "channels": channels},
        "input": encode(image),
        "resized": encode(across.resize((new_width, new_height), Image.Resampling.BILINEAR)),
        "grey": encode(image.convert("L")),
    }


def main() -> None:
    random = np.random.default_rng(1)
    golden = {"pillow": PIL.__version__, "cases": [resize_case(random, case) for case in CASES]}
    path = Path(__file__).parent.parent / "fixtures" / "resize.json"
    path.write_text(json.dumps(golden, indent=2) + "\n")


if __name__ == "__main__":
    main()
