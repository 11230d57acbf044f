"""Writes test/fixtures/losses.json: each loss by PyTorch, with weights and every reduction.

A loss that PyTorch lacks is spelt out in its ops. The weights and reductions are TensorFlow's.

Run: python test/oracles/losses.py
"""

import itertools
import json
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import torch
from torch import Tensor
from torch.nn import functional

ROWS = 3
COLUMNS = 3
Json = dict[str, Any]
Formula = Callable[[Tensor, Tensor], Tensor]


def unreduced(loss: Callable[..., Tensor], **options: object) -> Formula:
    return partial(loss, reduction="none", **options)


logistic = unreduced(functional.binary_cross_entropy_with_logits)


def hinge(scores: Tensor, labels: Tensor) -> Tensor:
    signs = 2 * labels - 1
    zeros = torch.zeros_like(scores)
    return functional.margin_ranking_loss(scores, zeros, signs, margin=1, reduction="none")


def pairwise(predictions: Tensor, labels: Tensor) -> Tensor:
    errors = [
        ((predictions[:, i] - predictions[:, j]) - (labels[:, i] - labels[:, j])) ** 2
        for i, j in itertools.combinations(range(COLUMNS), 2)
    ]
    return torch.stack(errors).mean(0)


def focal(logits: Tensor, labels: Tensor, gamma: float, alpha: float | None = None) -> Tensor:
    wrong = torch.where(labels == 1, -logits, logits)
    terms = (gamma * functional.logsigmoid(wrong)).exp() * logistic(logits, labels)
    return terms if alpha is None else terms * torch.where(labels == 1, alpha, 1 - alpha)


def log_loss(probabilities: Tensor, labels: Tensor, epsilon: float) -> Tensor:
    for_yes = labels * (probabilities + epsilon).log()
    return -for_yes - (1 - labels) * (1 - probabilities + epsilon).log()


def divergence(logits: Tensor, labels: Tensor) -> Tensor:
    return functional.kl_div(logits.log_softmax(1), labels, reduction="none").sum(1)


# The name, its options, the kinds of its predictions and labels, and the peer's formula.
LOSSES: list[tuple[str, Json, str, str, Formula]] = [
    ("mse", {}, "values", "values", unreduced(functional.mse_loss)),
    ("absoluteDifference", {}, "values", "values", unreduced(functional.l1_loss)),
    ("huber", {"delta": 0.7}, "values", "values", unreduced(functional.huber_loss, delta=0.7)),
    ("l2", {}, "values", "values", lambda x, y: (x - y).norm(dim=1) ** 2 / 2),
    ("meanPairwiseSquaredError", {}, "values", "values", pairwise),
    ("cosineDistance", {}, "values", "values", lambda x, y: 1 - torch.cosine_similarity(x, y)),
    ("hinge", {}, "logits", "flags", hinge),
    ("squaredHinge", {}, "logits", "flags", lambda x, y: hinge(x, y) ** 2),
    ("crossEntropy", {}, "logits", "indices", unreduced(functional.cross_entropy)),
    ("sparseSoftmaxCrossEntropy", {}, "logits", "indices", unreduced(functional.cross_entropy)),
    ("softmaxCrossEntropy", {}, "logits", "distributions", unreduced(functional.cross_entropy)),
    (
        "softmaxCrossEntropy",
        {"labelSmoothing": 0.2},
        "logits",
        "distributions",
        unreduced(functional.cross_entropy, label_smoothing=0.2),
    ),
    ("klDivergence", {}, "logits", "distributions", divergence),
    ("binaryCrossEntropy", {}, "logits", "flags", logistic),
    ("sigmoidCrossEntropy", {}, "logits", "shares", logistic),
    (
        "sigmoidCrossEntropy",
        {"labelSmoothing": 0.2},
        "logits",
        "flags",
        lambda x, y: logistic(x, y * 0.8 + 0.1),
    ),
    (
        "weightedCrossEntropyWithLogits",
        {"positiveWeight": 3},
        "logits",
        "shares",
        partial(logistic, pos_weight=torch.tensor(3.0)),
    ),
    ("focal", {}, "logits", "flags", partial(focal, gamma=2)),
    (
        "focal",
        {"gamma": 0.5, "alpha": 0.25},
        "logits",
        "flags",
        partial(focal, gamma=0.5, alpha=0.25),
    ),
    ("logLoss", {}, "shares", "flags", unreduced(functional.binary_cross_entropy)),
    ("logLoss", {"epsilon": 0.01}, "shares", "shares", partial(log_loss, epsilon=0.01)),
    ("logPoisson", {}, "values", "counts", unreduced(functional.poisson_nll_loss)),
    (
        "logPoisson",
        {"full": True},
        "values",
        "counts",
        unreduced(functional.poisson_nll_loss, full=True),
    ),
]


def draw(kind: str) -> Tensor:
    if kind in ("values", "logits"):
        return (torch.randn(ROWS, COLUMNS) * 1.5).round(decimals=3)
    if kind == "shares":
        return (torch.rand(ROWS, COLUMNS) * 0.9 + 0.05).round(decimals=3)
    fixed = {
        "flags": [[1.0, 0, 0], [1, 1, 0], [0, 0, 1]],
        "distributions": [[0.2, 0.3, 0.5], [0, 1, 0], [0.75, 0, 0.25]],
        "counts": [[0.0, 1, 2], [7, 0.5, 30], [3, 0, 1]],
        "indices": [2, 0, 1],
    }
    return torch.tensor(fixed[kind])


def listed(tensor: Tensor) -> list[float]:
    return [float(f"{value:.9g}") for value in tensor.detach().flatten().tolist()]


def sample(tensor: Tensor) -> Json:
    return {"shape": list(tensor.shape), "values": listed(tensor)}


def weighting(terms: Tensor, weights: Tensor | None) -> Json:
    given = torch.tensor(1.0) if weights is None else weights
    spread = given.reshape(*given.shape, *[1] * (terms.dim() - given.dim())).expand_as(terms)
    weighted = terms * spread
    results = {
        "none": weighted,
        "sum": weighted.sum(),
        "meanByWeight": weighted.sum() / spread.sum(),
        "meanByNonzeroWeightCount": weighted.sum() / spread.count_nonzero(),
    }
    return {
        "weights": None if weights is None else sample(weights),
        "results": {name: listed(value) for name, value in results.items()},
    }


def run(predictions: Tensor, labels: Tensor, formula: Formula) -> Json:
    predictions.requires_grad_()
    terms = formula(predictions, labels)
    weights = [None, torch.tensor(2.5), torch.tensor([0.5, 0, 3])]
    if terms.dim() == 2:
        weights.append(torch.tensor([[1, 0, 2], [0, 0, 0.5], [4, 1, 1]]))
    return {
        "predictions": sample(predictions),
        "labels": sample(labels),
        "weightings": [weighting(terms, each) for each in weights],
        "gradientOfSum": listed(torch.autograd.grad(terms.sum(), predictions)[0]),
    }


def main() -> None:
    torch.manual_seed(0)
    torch.set_default_dtype(torch.float64)
    cases = []
    for name, options, prediction_kind, label_kind, formula in LOSSES:
        labels = draw(label_kind)
        inputs = {"ordinary": draw(prediction_kind)}
        if prediction_kind == "logits":
            inputs["large"] = torch.tensor([[200.0, -200, 0], [-300, 150, 90], [-120, 110, -100]])
        for size, predictions in inputs.items():
            title = f"{size} {prediction_kind}, {json.dumps(options)}"
            case = {"name": name, "title": title, "options": options, "labelKind": label_kind}
            cases.append({**case, **run(predictions, labels, formula)})
    path = Path(__file__).parent.parent / "fixtures" / "losses.json"
    path.write_text(json.dumps({"peer": f"PyTorch {torch.__version__}", "cases": cases}) + "\n")


if __name__ == "__main__":
    main()
