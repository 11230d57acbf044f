"""Writes test/fixtures/training.json: small networks trained for ten steps by PyTorch.

Run: python test/oracles/training.py
"""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import torch
from torch import Tensor
from torch.nn import functional

ROWS = 22
FEATURES = 5
BATCH_SIZE = 5
EPOCHS = 2

ACTIVATIONS: dict[str, Callable[[Tensor], Tensor]] = {
    "relu": functional.relu,
    "tanh": torch.tanh,
    "sigmoid": torch.sigmoid,
    "gelu": functional.gelu,
    "elu": functional.elu,
    "selu": functional.selu,
    "swish": functional.silu,
    "softplus": functional.softplus,
    "softsign": functional.softsign,
    "leakyRelu": functional.leaky_relu,
    "relu6": functional.relu6,
    "hardTanh": functional.hardtanh,
}

CASES: list[dict[str, Any]] = [
    {
        "name": "cross-entropy with class weights, Adam",
        "hidden": [(6, "relu"), (6, "relu"), (4, "leakyRelu")],
        "classes": 3,
        "loss": "crossEntropy",
        "classWeights": {"0": 0.35, "2": 2.0},
        "training": {"optimizer": {"adam": {"learningRate": 0.01}}},
    },
    {
        "name": "binary cross-entropy, Nesterov, L2",
        "hidden": [(7, "tanh"), (3, "elu"), (4, "softsign")],
        "classes": 2,
        "loss": "binaryCrossEntropy",
        "training": {
            "optimizer": {"nesterov": {"learningRate": 0.05, "momentum": 0.8}},
            "l2": 0.1,
        },
    },
    {
        "name": "mean squared error, SGD, L1",
        "hidden": [(17, "gelu"), (4, "sigmoid"), (3, "selu")],
        "values": 2,
        "loss": "mse",
        "training": {"optimizer": {"sgd": {"learningRate": 0.1}}, "l1": 0.01},
    },
    {
        "name": "mean squared error of classes, Adam, L1 and L2",
        "hidden": [(5, "swish"), (4, "softplus"), (4, "relu6"), (3, "hardTanh")],
        "classes": 4,
        "loss": "mse",
        "training": {
            "optimizer": {"adam": {"learningRate": 0.02, "beta1": 0.8, "epsilon": 1e-4}},
            "l1": 0.002,
            "l2": 0.03,
        },
    },
]


def make_optimizer(choice: dict[str, Any], parameters: list[Tensor]) -> torch.optim.Optimizer:
    name, options = next(iter(choice.items()))
    rate = options["learningRate"]
    if name == "adam":
        betas = (options.get("beta1", 0.9), 0.999)
        return torch.optim.Adam(parameters, rate, betas, options.get("epsilon", 1e-8))
    if name == "nesterov":
        return torch.optim.SGD(parameters, rate, momentum=options["momentum"], nesterov=True)
    return torch.optim.SGD(parameters, rate)


def batch_loss(case: dict[str, Any], raw: Tensor, labels: Tensor) -> Tensor:
    if case["loss"] == "binaryCrossEntropy":
        return functional.binary_cross_entropy_with_logits(raw[:, 0], labels.float())
    if case["loss"] == "crossEntropy":
        given = case["classWeights"]
        weights = torch.tensor([given.get(str(label), 1.0) for label in range(case["classes"])])
        return functional.cross_entropy(raw, labels, weights)
    if "classes" in case:
        wanted = functional.one_hot(labels, case["classes"]).float()
        return functional.mse_loss(raw.softmax(1), wanted)
    return functional.mse_loss(raw, labels)


def listed(tensor: Tensor) -> list[float]:
    return [float(f"{value:.9g}") for value in tensor.detach().flatten().tolist()]


def run(case: dict[str, Any]) -> dict[str, Any]:
    inputs = torch.randn(ROWS, FEATURES)
    if "classes" in case:
        labels = torch.randint(case["classes"], (ROWS,))
        units = 1 if case["loss"] == "binaryCrossEntropy" else case["classes"]
    else:
        labels = torch.randn(ROWS, case["values"])
        units = case["values"]
    names = [f"dense{index + 1}" for index in range(len(case["hidden"]))] + ["output"]
    widths = [FEATURES, *(width for width, _ in case["hidden"]), units]
    parameters: dict[str, Tensor] = {}
    for name, fan_in, fan_out in zip(names, widths, widths[1:], strict=False):
        weight = torch.randn(fan_in, fan_out) / fan_in**0.5
        parameters[f"{name}.weight"] = weight.requires_grad_()
        parameters[f"{name}.bias"] = (torch.randn(fan_out) / 4).requires_grad_()

    def forward(rows: Tensor) -> Tensor:
        for name, (_, activation) in zip(names, case["hidden"], strict=False):
            linear = rows @ parameters[f"{name}.weight"] + parameters[f"{name}.bias"]
            rows = ACTIVATIONS[activation](linear)
        return rows @ parameters["output.weight"] + parameters["output.bias"]

    training = case["training"]
    initial = {name: listed(value) for name, value in parameters.items()}
    optimizer = make_optimizer(training["optimizer"], list(parameters.values()))
    losses: list[float] = []
    gradients: dict[str, list[float]] = {}
    for first in list(range(0, ROWS, BATCH_SIZE)) * EPOCHS:
        batch = slice(first, first + BATCH_SIZE)
        optimizer.zero_grad()
        loss = batch_loss(case, forward(inputs[batch]), labels[batch])
        loss.backward()
        losses.append(loss.item())
        gradients = gradients or {name: listed(value.grad) for name, value in parameters.items()}
        for name, value in parameters.items():
            if name.endswith(".weight"):
                penalty = training.get("l1", 0) * value.abs() + training.get("l2", 0) * value**2 / 2
                penalty.sum().backward()
        optimizer.step()
    return {
        **case,
        "training": {**training, "epochs": EPOCHS, "batchSize": BATCH_SIZE, "shuffle": False},
        "rows": ROWS,
        "inputs": listed(inputs),
        "labels": listed(labels),
        "initial": initial,
        "firstGradients": gradients,
        "losses": losses,
        "final": {name: listed(value) for name, value in parameters.items()},
    }


def main() -> None:
    torch.manual_seed(0)
    fixture = {"peer": f"PyTorch {torch.__version__}", "cases": [run(case) for case in CASES]}
    path = Path(__file__).parent.parent / "fixtures" / "training.json"
    path.write_text(json.dumps(fixture) + "\n")


if __name__ == "__main__":
    main()
