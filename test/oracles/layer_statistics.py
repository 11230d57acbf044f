"""What a monitor should read at the first and the last step of a run, by PyTorch and NumPy."""

import json
from pathlib import Path

import numpy as np
import torch

STEPS = 3
RATE = 0.5
BINS = 32
SHAPES = {"first": (3, 6), "second": (6, 5), "out": (5, 3)}


def forward(weights, x):
    def dense(name, values):
        return values @ weights[f"{name}.weight"] + weights[f"{name}.bias"]

    first = torch.tanh(dense("first", x))
    second = torch.relu(dense("second", first))
    logits = dense("out", second)
    return logits, {"first": first, "second": second, "out": torch.softmax(logits, 1)}


def describe(tensor):
    values = tensor.detach().numpy().ravel()
    return {
        "min": values.min(),
        "max": values.max(),
        "mean": values.mean(),
        "deviation": values.std(),
        "zeros": (values == 0).mean(),
        "counts": np.histogram(values, BINS)[0].tolist(),
    }


def take_step(weights, optimizer, x, y):
    before = {name: tensor.detach().clone() for name, tensor in weights.items()}
    optimizer.zero_grad()
    torch.nn.functional.cross_entropy(forward(weights, x)[0], y).backward()
    optimizer.step()
    histograms, ratios = {}, {}
    for name, tensor in weights.items():
        histograms[f"weights/{name}"] = describe(tensor)
        histograms[f"gradients/{name}"] = describe(tensor.grad)
        if name.endswith(".weight"):
            ratios[name] = ((tensor - before[name]).abs().mean() / tensor.abs().mean()).item()
    for name, tensor in forward(weights, x)[1].items():
        histograms[f"activations/{name}"] = describe(tensor)
    return {"histograms": histograms, "updateRatios": ratios}


def main():
    random = np.random.default_rng(1)

    def draw(*shape):
        return torch.tensor(random.normal(0, 0.7, shape).round(3))

    x, y = draw(12, 3), torch.tensor(random.integers(0, 3, 12))
    weights = {}
    for name, shape in SHAPES.items():
        weights[f"{name}.weight"] = draw(*shape).requires_grad_()
        weights[f"{name}.bias"] = draw(shape[1]).requires_grad_()
    golden = {
        "steps": STEPS,
        "rate": RATE,
        "input": x.ravel().tolist(),
        "labels": y.tolist(),
        "weights": {name: tensor.ravel().tolist() for name, tensor in weights.items()},
    }
    optimizer = torch.optim.SGD(weights.values(), lr=RATE)
    readings = [take_step(weights, optimizer, x, y) for _ in range(STEPS)]
    golden["first"], golden["last"] = readings[0], readings[-1]
    path = Path(__file__).parent.parent / "fixtures" / "layer-statistics.json"
    path.write_text(json.dumps(golden, separators=(",", ":")) + "\n")


main()
