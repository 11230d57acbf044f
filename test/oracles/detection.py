"""Writes test/fixtures/detection.json: mAP from pycocotools, and YOLOv2's loss in PyTorch.

Run: python test/oracles/detection.py
"""

import json
import math
import random
from importlib.metadata import version
from pathlib import Path
from typing import Any

import torch
from pycocotools.coco import COCO
from pycocotools.cocoeval import COCOeval

FIXTURE = Path(__file__).parent.parent / "fixtures" / "detection.json"
CLASSES = ["a", "b", "c", "absent"]
EDGES = ["left", "top", "right", "bottom"]
# pycocotools ignores an object beyond its largest area, as VOC does a difficult one.
IGNORED_AREA = 1e11
Json = dict[str, Any]


def random_box(label: str) -> Json:
    left, top = random.uniform(0, 60), random.uniform(0, 60)
    edges = [left, top, left + random.uniform(15, 40), top + random.uniform(15, 40)]
    return {"label": label} | {name: round(at, 2) for name, at in zip(EDGES, edges, strict=True)}


def scene() -> Json:
    marked = [
        random_box(random.choice(CLASSES[:3])) | {"isDifficult": random.random() < 0.15}
        for _ in range(random.randint(0, 5))
    ]
    found = [random_box(random.choice(CLASSES)) for _ in range(random.randint(0, 2))]
    for box in marked:
        for _ in range(random.choice([0, 1, 1, 1, 2])):
            edges = {name: round(box[name] + random.gauss(0, 2), 2) for name in EDGES}
            found.append({"label": box["label"]} | edges)
    return {
        "marked": marked,
        "found": [box | {"score": round(random.random(), 2)} for box in found],
    }


def as_coco(box: Json, image: int) -> Json:
    size = [box["right"] - box["left"], box["bottom"] - box["top"]]
    return {
        "image_id": image,
        "category_id": CLASSES.index(box["label"]),
        "bbox": [box["left"], box["top"], *size],
        "area": IGNORED_AREA if box.get("isDifficult") else math.prod(size),
        "iscrowd": 0,
        "score": box.get("score"),
    }


def coco_figures(scenes: list[Json]) -> Json:
    marked, found = (
        [as_coco(box, image) for image, one in enumerate(scenes) for box in one[key]]
        for key in ("marked", "found")
    )
    truth = COCO()
    truth.dataset = {
        "info": {},
        "images": [{"id": image} for image in range(len(scenes))],
        "categories": [{"id": index} for index in range(len(CLASSES))],
        "annotations": [box | {"id": index + 1} for index, box in enumerate(marked)],
    }
    truth.createIndex()
    judge = COCOeval(truth, truth.loadRes(found), "bbox")
    judge.evaluate()
    judge.accumulate()
    judge.summarize()
    figures = dict(zip(["map", "map50", "map75"], judge.stats, strict=False))
    for index, label in enumerate(CLASSES[:3]):
        figures[f"map50[{label}]"] = judge.eval["precision"][0, :, index, 0, -1].mean()
        figures[f"recall[{label}]"] = judge.eval["recall"][0, index, 0, -1]
    return figures


def overlap(first: list[float], second: list[float]) -> float:
    """Of two boxes, each as centre and size."""
    shared = 1.0
    for axis in (0, 1):
        low = max(box[axis] - box[axis + 2] / 2 for box in (first, second))
        high = min(box[axis] + box[axis + 2] / 2 for box in (first, second))
        shared *= max(0.0, high - low)
    return shared / (math.prod(first[2:]) + math.prod(second[2:]) - shared)


def image_loss(raw: torch.Tensor, objects: list[list[float]], grid: Json) -> torch.Tensor:
    """Slot by slot and object by object, where Lathe works on whole arrays."""
    rows, columns, anchors = grid["rows"], grid["columns"], grid["anchors"]

    def box_of(slot: int) -> list[float]:
        cell, anchor = divmod(slot, len(anchors))
        x, y = raw[slot, :2].sigmoid().tolist()
        size = raw[slot, 2:4].exp() * torch.tensor(anchors[anchor])
        return [(cell % columns + x) / columns, (cell // columns + y) / rows, *size.tolist()]

    loss = torch.zeros(())
    empty = set(range(len(raw)))
    for left, top, right, bottom, label in (one for one in objects if one[4] >= 0):
        x, y, width, height = box = [
            (left + right) / 2,
            (top + bottom) / 2,
            right - left,
            bottom - top,
        ]
        fits = [overlap([0, 0, width, height], [0, 0, *anchor]) for anchor in anchors]
        anchor = fits.index(max(fits))
        slot = (int(y * rows) * columns + int(x * columns)) * len(anchors) + anchor
        sizes = [math.log(width / anchors[anchor][0]), math.log(height / anchors[anchor][1])]
        wanted = torch.tensor([x * columns % 1, y * rows % 1, *sizes])
        given = torch.cat([raw[slot, :2].sigmoid(), raw[slot, 2:4]])
        loss = loss + (2 - width * height) * (given - wanted).square().sum() / 2
        loss = loss + 5 * (raw[slot, 4].sigmoid() - overlap(box_of(slot), box)) ** 2 / 2
        loss = loss + torch.nn.functional.cross_entropy(raw[slot, 5:], torch.tensor(label))
        empty -= {slot, *(other for other in empty if overlap(box_of(other), box) > 0.6)}
    return loss + raw[sorted(empty), 4].sigmoid().square().sum() / 2


def loss_case() -> Json:
    grid = {"rows": 2, "columns": 3, "anchors": [[0.3, 0.5], [0.4, 0.55]], "classes": 2}
    none = [-1] * 5
    objects = [
        [[0.02, 0.01, 0.36, 0.52, 1], [0.55, 0.4, 0.99, 0.98, 0]],
        [none, [0.4, 0.6, 0.58, 0.9, 0]],
        [none, none],
    ]
    raw = (torch.randn(3, 12, 7) * 0.2).requires_grad_()
    losses = torch.stack([image_loss(*pair, grid) for pair in zip(raw, objects, strict=True)])
    losses.sum().backward()
    arrays = {"raw": raw, "losses": losses, "gradient": raw.grad}
    rounded = {
        name: [round(value, 7) for value in array.flatten().tolist()]
        for name, array in arrays.items()
    }
    return {"grid": grid, "objects": objects} | rounded


if __name__ == "__main__":
    random.seed(1)
    torch.manual_seed(1)
    scenes = [scene() for _ in range(40)]
    fixture = {
        "peer": f"pycocotools {version('pycocotools')}, PyTorch {torch.__version__}",
        "classes": CLASSES,
        "scenes": scenes,
        "figures": coco_figures(scenes),
        "loss": loss_case(),
    }
    FIXTURE.write_text(json.dumps(fixture, separators=(",", ":")) + "\n")
