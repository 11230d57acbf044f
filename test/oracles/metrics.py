"""Writes test/fixtures/metrics.json: seeded predictions and scikit-learn's scores for them."""

import json
from pathlib import Path

import numpy as np
import sklearn
from numpy.typing import NDArray
from sklearn import metrics

FIXTURE = Path(__file__).parent.parent / "fixtures" / "metrics.json"
ROWS = 60


def draw_probabilities(
    generator: np.random.Generator, truth: NDArray[np.int64], classes: int, tied: bool
) -> NDArray[np.float64]:
    """Probabilities that lean towards the truth. Tied ones take only a few distinct values."""
    shape = (len(truth), classes)
    weights = generator.integers(1, 4, shape) if tied else generator.uniform(0.01, 3, shape)
    weights = weights + np.eye(classes)[truth]
    return weights / weights.sum(axis=1, keepdims=True)


def curves(members: NDArray[np.bool_], scores: NDArray[np.float64]) -> dict[str, object]:
    """Every point of both curves, from the highest threshold to the lowest."""
    false_rate, true_rate, _ = metrics.roc_curve(members, scores, drop_intermediate=False)
    precision, recall, _ = metrics.precision_recall_curve(members, scores)
    return {
        "roc": np.column_stack([false_rate, true_rate]).tolist(),
        "precisionRecall": np.column_stack([recall, precision])[::-1].tolist(),
    }


def classification_case(
    name: str, seed: int, classes: int, tied: bool = False, positive: int | None = None
) -> dict[str, object]:
    generator = np.random.default_rng(seed)
    shares = np.arange(1, classes + 1)
    truth = generator.choice(classes, ROWS, p=shares / shares.sum())
    probabilities = draw_probabilities(generator, truth, classes, tied)
    predicted = probabilities.argmax(axis=1)

    if positive is None:
        averaging = {"average": "macro"}
        members, scores = np.eye(classes)[truth], probabilities
    else:
        averaging = {"average": "binary", "pos_label": positive}
        members, scores = truth == positive, probabilities[:, positive]
    precision, recall, f1, _ = metrics.precision_recall_fscore_support(
        truth, predicted, **averaging
    )
    per_class = metrics.precision_recall_fscore_support(truth, predicted)

    return {
        "name": name,
        "classes": [str(index) for index in range(classes)],
        "positiveClass": None if positive is None else str(positive),
        "truth": truth.tolist(),
        "probabilities": probabilities.ravel().tolist(),
        "confusion": metrics.confusion_matrix(truth, predicted).tolist(),
        "curves": [
            {"label": str(index), **curves(truth == index, probabilities[:, index])}
            for index in (range(classes) if positive is None else [positive])
        ],
        "perClass": [
            dict(zip(("precision", "recall", "f1", "support"), map(float, row), strict=True))
            for row in zip(*per_class, strict=True)
        ],
        "metrics": {
            "accuracy": metrics.accuracy_score(truth, predicted),
            "precision": precision,
            "recall": recall,
            "f1": f1,
            "mcc": metrics.matthews_corrcoef(truth, predicted),
            "logLoss": metrics.log_loss(truth, probabilities),
            "auc": metrics.roc_auc_score(members, scores),
            "auprc": metrics.average_precision_score(members, scores),
            **{
                f"top{k}Accuracy": metrics.top_k_accuracy_score(truth, probabilities, k=k)
                for k in (3, 5)
                if k < classes
            },
        },
    }


def regression_case(name: str, seed: int, centre: float) -> dict[str, object]:
    generator = np.random.default_rng(seed)
    truth = generator.normal(centre, 10, ROWS)
    predictions = truth + generator.normal(1, 4, ROWS)
    return {
        "name": name,
        "truth": truth.tolist(),
        "predictions": predictions.tolist(),
        "metrics": {
            "mse": metrics.mean_squared_error(truth, predictions),
            "rmse": metrics.root_mean_squared_error(truth, predictions),
            "mae": metrics.mean_absolute_error(truth, predictions),
            "r2": metrics.r2_score(truth, predictions),
        },
    }


def main() -> None:
    goldens = {
        "source": f"scikit-learn {sklearn.__version__}",
        "classification": [
            classification_case("two classes", 1, 2, positive=1),
            classification_case("two classes, the first positive", 2, 2, positive=0),
            classification_case("two classes with ties", 3, 2, tied=True, positive=1),
            classification_case("four classes", 4, 4),
            classification_case("three classes with ties", 5, 3, tied=True),
            classification_case("six classes", 8, 6),
        ],
        "regression": [
            regression_case("targets near zero", 6, 0),
            regression_case("targets as large as timestamps", 7, 1.7e9),
        ],
    }
    FIXTURE.write_text(json.dumps(goldens) + "\n")


if __name__ == "__main__":
    main()
