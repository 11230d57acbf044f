"""Writes test/fixtures/augmentations.json: each step's result for given draws.

Run: python test/oracles/augmentations.py

The peers are torchvision, Pillow for windows that end within a pixel, and SciPy for turning colors.
"""

import json
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import torch
from PIL import Image
from scipy.spatial.transform import Rotation
from torch import Tensor
from torchvision import transforms
from torchvision.transforms import functional

BATCH, HEIGHT, WIDTH = 2, 5, 6
BILINEAR = transforms.InterpolationMode.BILINEAR
# The peers fill with black where Lathe repeats the edge, so they are given a repeated edge.
MARGIN = 8

Options = dict[str, Any]


@dataclass
class Draws:
    """One image's uniform draws in one step, kept by name."""

    generator: np.random.Generator
    units: dict[str, float] = field(default_factory=dict)

    def between(self, name: str, low: float, high: float) -> float:
        self.units[name] = round(self.generator.random(), 3)
        return low + self.units[name] * (high - low)

    def around(self, name: str, centre: float, reach: float) -> float:
        return self.between(name, centre - reach, centre + reach)


def widened(image: Tensor) -> Tensor:
    return functional.pad(image, [MARGIN], padding_mode="edge")


def affine(
    image: Tensor, angle: float = 0, move: tuple[float, float] = (0, 0), zoom: float = 1
) -> Tensor:
    moved = functional.affine(widened(image), angle, list(move), zoom, [0, 0], BILINEAR)
    return functional.center_crop(moved, [HEIGHT, WIDTH])


def flip(image: Tensor, options: Options, _: Draws) -> Tensor:
    is_vertical = options["direction"] == "vertical"
    return functional.vflip(image) if is_vertical else functional.hflip(image)


def rotate(image: Tensor, options: Options, draws: Draws) -> Tensor:
    return affine(image, angle=-draws.around("angle", 0, options["degrees"]))


def scale(image: Tensor, options: Options, draws: Draws) -> Tensor:
    return affine(image, zoom=draws.between("factor", options["min"], options["max"]))


def shift(image: Tensor, options: Options, draws: Draws) -> Tensor:
    x = draws.around("x", 0, options["horizontal"] * WIDTH)
    y = draws.around("y", 0, options["vertical"] * HEIGHT)
    return affine(image, move=(-x, -y))


def crop(image: Tensor, options: Options, draws: Draws) -> Tensor:
    area = draws.between("area", options["minArea"], 1)
    aspect = options["stretch"] ** draws.around("aspect", 0, 1)
    width = WIDTH * min(math.sqrt(area * aspect), 1)
    height = HEIGHT * min(math.sqrt(area / aspect), 1)
    left, top = draws.between("x", 0, WIDTH - width), draws.between("y", 0, HEIGHT - height)
    window = (left, top, left + width, top + height)
    planes = [
        Image.fromarray(plane.numpy()).transform(
            (WIDTH, HEIGHT), Image.Transform.EXTENT, window, Image.Resampling.BILINEAR
        )
        for plane in image
    ]
    return torch.tensor(np.stack(planes))


def warp(image: Tensor, options: Options, draws: Draws) -> Tensor:
    left, top, right, bottom = MARGIN, MARGIN, MARGIN + WIDTH, MARGIN + HEIGHT
    corners = {
        "topLeft": [left, top],
        "topRight": [right, top],
        "bottomRight": [right, bottom],
        "bottomLeft": [left, bottom],
    }
    sources = [
        [
            draws.around(f"{name}.x", x, options["amount"] * WIDTH),
            draws.around(f"{name}.y", y, options["amount"] * HEIGHT),
        ]
        for name, (x, y) in corners.items()
    ]
    moved = functional.perspective(widened(image), sources, list(corners.values()), BILINEAR)
    return functional.center_crop(moved, [HEIGHT, WIDTH])


def color_jitter(image: Tensor, options: Options, draws: Draws) -> Tensor:
    angle = draws.around("hue", 0, options["hue"])
    if options["hue"] > 0:
        turn = Rotation.from_rotvec(np.full(3, angle / math.sqrt(3)), degrees=True).as_matrix()
        image = torch.einsum("ij,jhw->ihw", torch.tensor(turn).float(), image)
    for name, adjust in [
        ("saturation", functional.adjust_saturation),
        ("contrast", functional.adjust_contrast),
        ("brightness", functional.adjust_brightness),
    ]:
        image = adjust(image, draws.around(name, 1, options[name]))
    return image


PEERS: dict[str, Callable[[Tensor, Options, Draws], Tensor]] = {
    "flip": flip,
    "rotate": rotate,
    "scale": scale,
    "shift": shift,
    "crop": crop,
    "warp": warp,
    "colorJitter": color_jitter,
}

PLAIN = {"brightness": 0, "contrast": 0, "saturation": 0, "hue": 0}

# Channels, then steps.
CASES: list[tuple[int, list[dict[str, Options]]]] = [
    (3, [{"flip": {"direction": "horizontal", "probability": 1}}]),
    (1, [{"flip": {"direction": "vertical", "probability": 0.5}}]),
    (3, [{"rotate": {"degrees": 30}}]),
    (1, [{"rotate": {"degrees": 180}}]),
    (1, [{"scale": {"min": 0.5, "max": 1.6}}]),
    (1, [{"shift": {"horizontal": 0.4, "vertical": 0.2}}]),
    (1, [{"crop": {"minArea": 0.1, "stretch": 1.5}}]),
    (1, [{"crop": {"minArea": 0.9, "stretch": 4}}]),
    (1, [{"warp": {"amount": 0.2}}]),
    (1, [{"colorJitter": {**PLAIN, "brightness": 0.5, "contrast": 0.9}}]),
    (3, [{"colorJitter": {**PLAIN, "saturation": 0.9, "probability": 0.5}}]),
    (3, [{"colorJitter": {"brightness": 0.4, "contrast": 0.8, "saturation": 0.7, "hue": 90}}]),
    (
        1,
        [
            {"flip": {"direction": "horizontal", "probability": 1}},
            {"rotate": {"degrees": 60}},
            {"colorJitter": {**PLAIN, "contrast": 0.9}},
            {"shift": {"horizontal": 0.3, "vertical": 0.3}},
        ],
    ),
]


def array(images: Tensor) -> dict[str, Any]:
    values = images.permute(0, 2, 3, 1)
    rounded = [round(value, 2) for value in values.flatten().tolist()]
    return {"shape": list(values.shape), "values": rounded}


def golden(channels: int, steps: list[dict[str, Options]], seed: int) -> dict[str, Any]:
    generator = np.random.default_rng(seed)
    given = torch.tensor(generator.integers(0, 256, (BATCH, channels, HEIGHT, WIDTH))).float()
    images = list(given / 255)
    units: dict[str, list[float]] = {}
    for index, step in enumerate(steps):
        ((name, options),) = step.items()
        for row, image in enumerate(images):
            # Evenly spread, so that a probability of a half takes one image and leaves the other.
            draws = Draws(generator, {"chance": (row + 0.5) / BATCH})
            changed = PEERS[name](image, options, draws)
            if draws.units["chance"] < options.get("probability", 1):
                images[row] = changed
            for key, unit in draws.units.items():
                units.setdefault(f"augment.{index}.{key}", []).append(unit)
    output = array(torch.stack(images) * 255)
    return {"steps": steps, "input": array(given), "draws": units, "output": output}


if __name__ == "__main__":
    cases = [golden(channels, steps, seed) for seed, (channels, steps) in enumerate(CASES)]
    path = Path(__file__).parent.parent / "fixtures" / "augmentations.json"
    path.write_text(json.dumps(cases, separators=(",", ":")) + "\n")
