"""Writes test/fixtures/dqn.json: DQN's loss and updates, worked out with PyTorch.

Run: python test/oracles/dqn.py
"""

import json
from pathlib import Path
from typing import Any

import torch
from torch import Tensor
from torch.nn import functional

FEATURES, UNITS, ACTIONS, ROWS = 3, 5, 3, 6
UPDATES, REFRESH_AFTER = 5, 3
LEARNING_RATE = 0.1
Weights = dict[str, Tensor]

CASES: list[dict[str, Any]] = [
    {"double": False, "duelling": False, "errorClamp": 1, "maxGradientNorm": False},
    {"double": True, "duelling": False, "errorClamp": False, "maxGradientNorm": 0.5},
    {"double": True, "duelling": True, "errorClamp": 0.5, "maxGradientNorm": 0.5},
]


def draw(*shape: int) -> Tensor:
    return torch.randn(*shape, dtype=torch.float64).round(decimals=2)


def flat(tensors: Weights) -> dict[str, list[float]]:
    return {
        name: [round(value, 7) for value in tensor.flatten().tolist()]
        for name, tensor in tensors.items()
    }


def starting_weights(duelling: bool) -> Weights:
    heads = {"advantage": ACTIONS, "value": 1} if duelling else {"q": ACTIONS}
    shapes = {"dense1": (FEATURES, UNITS)}
    shapes |= {f"output.{name}": (UNITS, units) for name, units in heads.items()}
    weights = {f"{layer}.weight": draw(*shape) for layer, shape in shapes.items()}
    return weights | {f"{layer}.bias": draw(shape[1]) for layer, shape in shapes.items()}


def q_values(weights: Weights, observations: Tensor) -> Tensor:
    def dense(layer: str, inputs: Tensor) -> Tensor:
        return inputs @ weights[f"{layer}.weight"] + weights[f"{layer}.bias"]

    features = dense("dense1", observations).tanh()
    if "output.q.weight" in weights:
        return dense("output.q", features)
    advantages = dense("output.advantage", features)
    return dense("output.value", features) + advantages - advantages.mean(1, keepdim=True)


def loss_of(case: dict[str, Any], online: Weights, target: Weights, batch: Weights) -> Tensor:
    with torch.no_grad():
        picks = q_values(online if case["double"] else target, batch["later"]).argmax(1, True)
        later = q_values(target, batch["later"]).gather(1, picks).squeeze(1)
        wanted = batch["returns"] + batch["discounts"] * later
    taken = q_values(online, batch["observations"]).gather(1, batch["actions"][:, None]).squeeze(1)
    if case["errorClamp"]:
        return functional.huber_loss(taken, wanted, delta=case["errorClamp"])
    return functional.mse_loss(taken, wanted) / 2


def run(case: dict[str, Any]) -> dict[str, Any]:
    target = starting_weights(case["duelling"])
    start = flat(target)
    online = {name: value.clone().requires_grad_() for name, value in target.items()}
    # A large epsilon keeps Adam from hiding the scale of the gradients.
    optimizer = torch.optim.Adam(online.values(), lr=LEARNING_RATE, eps=0.01)
    updates = []
    for update in range(1, UPDATES + 1):
        batch = {
            "observations": draw(ROWS, FEATURES),
            "actions": torch.randint(ACTIONS, (ROWS,)),
            "returns": draw(ROWS),
            "discounts": torch.tensor([0.9, 0.81, 0, 0.9, 0.729, 0.9], dtype=torch.float64),
            "later": draw(ROWS, FEATURES),
        }
        optimizer.zero_grad()
        loss = loss_of(case, online, target, batch)
        loss.backward()
        if case["maxGradientNorm"]:
            torch.nn.utils.clip_grad_norm_(online.values(), case["maxGradientNorm"])
        optimizer.step()
        refreshes = update == REFRESH_AFTER
        if refreshes:
            target = {name: value.detach().clone() for name, value in online.items()}
        updates.append({"batch": flat(batch), "loss": loss.item(), "refreshes": refreshes})
    return {"options": case, "start": start, "updates": updates, "end": flat(online)}


torch.manual_seed(0)
fixture = {"source": f"PyTorch {torch.__version__}", "cases": [run(case) for case in CASES]}
path = Path(__file__).parents[1] / "fixtures" / "dqn.json"
path.write_text(json.dumps(fixture, separators=(",", ":")) + "\n")
