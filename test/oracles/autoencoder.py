"""Writes test/fixtures/autoencoder.json: a VAE's loss, gradients and scores from PyTorch.

Run: python test/oracles/autoencoder.py
"""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import torch
from torch import Tensor
from torch.distributions import Bernoulli, Normal, kl_divergence

FIXTURE = Path(__file__).parent.parent / "fixtures" / "autoencoder.json"
ROWS, FEATURES, HIDDEN, CODE = 4, 6, 5, 3
KL_WEIGHT = 0.7
SIZES = {
    "dense1": (FEATURES, HIDDEN),
    "variational1.mean": (HIDDEN, CODE),
    "variational1.logVariance": (HIDDEN, CODE),
    "output": (CODE, FEATURES),
}


def gaussian_cost(raw: Tensor, x: Tensor) -> Tensor:
    """The negative log-likelihood at a variance of 1/2, less its constant."""
    distribution = Normal(raw, 0.5**0.5)
    return distribution.log_prob(raw) - distribution.log_prob(x)


def bernoulli_cost(raw: Tensor, x: Tensor) -> Tensor:
    return -Bernoulli(logits=raw, validate_args=False).log_prob(x)


def golden(
    loss_name: str,
    cost: Callable[[Tensor, Tensor], Tensor],
    to_values: Callable[[Tensor], Tensor],
) -> dict[str, Any]:
    torch.manual_seed(0)
    torch.set_default_dtype(torch.float64)
    weights = {}
    for layer, shape in SIZES.items():
        weights[f"{layer}.weight"] = (0.5 * torch.randn(shape)).requires_grad_()
        weights[f"{layer}.bias"] = (0.5 * torch.randn(shape[1])).requires_grad_()

    def linear(layer: str, value: Tensor) -> Tensor:
        return value @ weights[f"{layer}.weight"] + weights[f"{layer}.bias"]

    x, noise = torch.rand(ROWS, FEATURES), torch.randn(ROWS, CODE)
    hidden = linear("dense1", x).tanh()
    mean = linear("variational1.mean", hidden)
    code = Normal(mean, (linear("variational1.logVariance", hidden) / 2).exp())
    raw = linear("output", mean + code.stddev * noise)
    divergence = kl_divergence(code, Normal(0.0, 1.0)).sum(1)
    loss = (cost(raw, x).sum(1) + KL_WEIGHT * divergence).mean() / FEATURES
    gradients = torch.autograd.grad(loss, list(weights.values()))
    return {
        "lossName": loss_name,
        "x": x.flatten().tolist(),
        "noise": noise.flatten().tolist(),
        "weights": {name: value.flatten().tolist() for name, value in weights.items()},
        "loss": loss.item(),
        "gradients": {
            name: value.flatten().tolist() for name, value in zip(weights, gradients, strict=True)
        },
        "scores": (to_values(linear("output", mean)) - x).square().mean(1).tolist(),
    }


if __name__ == "__main__":
    cases = [
        golden("mse", gaussian_cost, lambda raw: raw),
        golden("sigmoidCrossEntropy", bernoulli_cost, torch.sigmoid),
    ]
    fixture = {"peer": f"PyTorch {torch.__version__}", "cases": cases}
    FIXTURE.write_text(json.dumps(fixture, separators=(",", ":")) + "\n")
