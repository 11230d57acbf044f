"""Writes test/fixtures/zoo/logits.json with timm and torchvision. Usage: zoo.py PUBLIC_DATA"""

import json
import sys
from pathlib import Path

import numpy as np
import timm
import torch
import torchvision
from PIL import Image

FIXTURE = Path(__file__).parent.parent / "fixtures" / "zoo" / "logits.json"
MEAN = torch.tensor([0.485, 0.456, 0.406])
DEVIATION = torch.tensor([0.229, 0.224, 0.225])
CLASSES = 10


def noise(count, seed):
    """From 0 to 1, as test/zoo/checkpoints.ts draws it."""
    bits = (np.arange(count, dtype=np.uint32) + np.uint32(seed)) * np.uint32(2654435761)
    bits = (bits ^ (bits >> 15)) * np.uint32(2246822519)
    return (bits >> 8).astype(np.float32) / 2**24


def logits(model, side):
    pixels = torch.from_numpy(np.floor(noise(side * side * 3, 1) * 256)).reshape(1, side, side, 3)
    scores = model.eval()(((pixels / 255 - MEAN) / DEVIATION).permute(0, 3, 1, 2))
    return [round(score, 5) for score in scores[0].tolist()]


def pretrained(name):
    model = timm.create_model(f"{name}.a1_in1k", pretrained=True).eval()
    prepare = timm.data.create_transform(**timm.data.resolve_model_data_config(model))
    folder = Path(sys.argv[1]) / "images" / "animals"
    top = {}
    for file in sorted(folder.glob("*/*")):
        scores = model(prepare(Image.open(file).convert("RGB"))[None]).softmax(1)[0]
        top[file.relative_to(folder).as_posix()] = [
            int(scores.argmax()),
            round(float(scores.max()), 2),
        ]
    return {"logits": logits(model, 224), "top": top}


def generated(network, source, model, side):
    """Weights that a test can draw again, so that none need be stored."""
    shapes = {}
    for name, tensor in model.state_dict().items():
        if name.endswith("num_batches_tracked"):
            continue
        values = torch.from_numpy(noise(tensor.numel(), len(shapes) * 1000)).reshape(tensor.shape)
        if tensor.dim() > 1:
            tensor.copy_((values * 2 - 1) * (6 / tensor[0].numel()) ** 0.5)
        else:
            tensor.copy_(values + 0.5 if name.endswith(("weight", "_var")) else values - 0.5)
        shapes[name] = list(tensor.shape)
    return {
        "network": network,
        "source": source,
        "side": side,
        "shapes": shapes,
        "logits": logits(model, side),
    }


def of_torchvision(network, name, side):
    return generated(
        network, "torchvision", torchvision.models.get_model(name, num_classes=CLASSES), side
    )


def of_timm(network, name, side):
    return generated(network, "timm", timm.create_model(name, num_classes=CLASSES), side)


torch.set_grad_enabled(False)
goldens = {
    "pretrained": {name: pretrained(name) for name in ["resnet18", "resnet50"]},
    "generated": [
        of_torchvision("squeezenet", "squeezenet1_1", 70),
        of_timm("mobilenetV2", "mobilenetv2_100", 64),
        of_torchvision("alexnet", "alexnet", 224),
        of_timm("vgg16", "vgg16", 224),
        of_torchvision("vgg19", "vgg19", 224),
    ],
}
FIXTURE.write_text(json.dumps(goldens, separators=(",", ":")) + "\n")
