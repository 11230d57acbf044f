"""Writes test/fixtures/truncation.json: truncated backpropagation through time in PyTorch.

Run: python test/oracles/truncation.py

Each series runs on its own, unpadded, and its state is detached between pieces.
"""

import json
from pathlib import Path

import torch
from torch import Tensor, nn
from torch.func import functional_call

LENGTHS = [4, 11, 7, 2, 9]
FEATURES, UNITS, CLASSES = 2, 3, 2
BATCH_SIZE, PIECE, EPOCHS, RATE = 3, 4, 2, 0.5
SHAPES = {
    "lstm1.weight": (FEATURES, 4 * UNITS),
    "lstm1.recurrentWeight": (UNITS, 4 * UNITS),
    "lstm1.bias": (4 * UNITS,),
    "output.weight": (UNITS, CLASSES),
    "output.bias": (CLASSES,),
}

State = tuple[Tensor, Tensor] | None


def run_piece(weights: dict[str, Tensor], steps: Tensor, state: State) -> tuple[Tensor, State]:
    named = {
        "weight_ih_l0": weights["lstm1.weight"].T,
        "weight_hh_l0": weights["lstm1.recurrentWeight"].T,
        "bias_ih_l0": weights["lstm1.bias"],
        "bias_hh_l0": torch.zeros(4 * UNITS),
    }
    outputs, (output, memory) = functional_call(nn.LSTM(FEATURES, UNITS), named, (steps, state))
    scores = outputs @ weights["output.weight"] + weights["output.bias"]
    return scores, (output.detach(), memory.detach())


def train_batch(weights: dict[str, Tensor], batch: list[tuple[Tensor, Tensor]]) -> float:
    """Gives the mean loss over all the batch's steps."""
    optimizer = torch.optim.SGD(weights.values(), lr=RATE)
    states: list[State] = [None] * len(batch)
    total = 0.0
    for start in range(0, max(len(steps) for steps, _ in batch), PIECE):
        piece = slice(start, start + PIECE)
        terms = []
        for index, (steps, labels) in enumerate(batch):
            if start < len(steps):
                scores, states[index] = run_piece(weights, steps[piece], states[index])
                terms.append(nn.functional.cross_entropy(scores, labels[piece], reduction="none"))
        optimizer.zero_grad()
        torch.cat(terms).mean().backward()
        optimizer.step()
        total += torch.cat(terms).sum().item()
    return total / sum(len(steps) for steps, _ in batch)


def listed(weights: dict[str, Tensor]) -> dict[str, list[float]]:
    return {name: value.flatten().tolist() for name, value in weights.items()}


def main() -> None:
    torch.manual_seed(0)
    weights = {name: (torch.randn(shape) / 2).requires_grad_() for name, shape in SHAPES.items()}
    series = [(torch.randn(n, FEATURES), torch.randint(CLASSES, (n,))) for n in LENGTHS]
    batches = [series[at : at + BATCH_SIZE] for at in range(0, len(series), BATCH_SIZE)]
    initial = listed(weights)
    losses = [
        sum(train_batch(weights, batch) * len(batch) for batch in batches) / len(series)
        for _ in range(EPOCHS)
    ]
    fixture = {
        "peer": f"PyTorch {torch.__version__}",
        "layers": [{"lstm": {"units": UNITS, "forgetBias": 0}}],
        "training": {
            "epochs": EPOCHS,
            "batchSize": BATCH_SIZE,
            "truncate": PIECE,
            "shuffle": False,
            "optimizer": {"sgd": {"learningRate": RATE}},
        },
        "lengths": LENGTHS,
        "inputs": torch.cat([steps for steps, _ in series]).flatten().tolist(),
        "labels": torch.cat([labels for _, labels in series]).tolist(),
        "initial": initial,
        "losses": losses,
        "final": listed(weights),
    }
    path = Path(__file__).parent.parent / "fixtures" / "truncation.json"
    path.write_text(json.dumps(fixture) + "\n")


if __name__ == "__main__":
    main()
