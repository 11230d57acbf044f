"""Writes test/fixtures/weighted-metrics.json: scikit-learn's scores for rows that count 0 to 3
times, as in a resample. Scores are tied, and some classes are absent or never predicted."""

import json
from pathlib import Path

import numpy as np
import sklearn
from sklearn import metrics

FIXTURE = Path(__file__).parent.parent / "fixtures" / "weighted-metrics.json"
ROWS = 40


def classification_case(
    name: str, seed: int, classes: int, absent: tuple[int, ...], unpredicted: tuple[int, ...]
) -> dict[str, object]:
    generator = np.random.default_rng(seed)
    present = [label for label in range(classes) if label not in absent]
    all_truth = generator.choice(present, ROWS)
    odds = generator.integers(2, 5, (ROWS, classes)) + np.eye(classes)[all_truth]
    odds[:, list(unpredicted)] = 1
    all_probabilities = odds / odds.sum(axis=1, keepdims=True)
    counts = generator.integers(0, 4, ROWS)

    truth = np.repeat(all_truth, counts)
    probabilities = np.repeat(all_probabilities, counts, axis=0)
    predicted = probabilities.argmax(axis=1)
    labels = list(range(classes))
    judged = [1] if classes == 2 else present
    precision, recall, f1, _ = metrics.precision_recall_fscore_support(
        truth, predicted, average="binary" if classes == 2 else "macro", zero_division=0
    )
    areas = {"auc": metrics.roc_auc_score, "auprc": metrics.average_precision_score}
    by_class = metrics.precision_recall_fscore_support(
        truth, predicted, labels=labels, zero_division=np.nan
    )
    figures = {
        "accuracy": metrics.accuracy_score(truth, predicted),
        "precision": precision,
        "recall": recall,
        "f1": f1,
        "mcc": metrics.matthews_corrcoef(truth, predicted),
        "logLoss": metrics.log_loss(truth, probabilities, labels=labels),
        "brier": metrics.brier_score_loss(truth, probabilities, labels=labels),
    }
    for figure, area in areas.items():
        values = {label: area(truth == label, probabilities[:, label]) for label in judged}
        figures[figure] = np.mean(list(values.values()))
        if classes > 2:
            figures |= {f"{figure}[{label}]": values.get(label) for label in labels}
    for figure, values in zip(("precision", "recall", "f1"), by_class[:3], strict=True):
        for label, value in enumerate(values):
            figures[f"{figure}[{label}]"] = None if np.isnan(value) else value
    return {
        "name": name,
        "classes": [str(label) for label in labels],
        "truth": all_truth.tolist(),
        "probabilities": all_probabilities.ravel().tolist(),
        "counts": counts.tolist(),
        "figures": figures,
    }


def regression_case(seed: int, centre: float) -> dict[str, object]:
    generator = np.random.default_rng(seed)
    truth = generator.normal(centre, 10, ROWS)
    predictions = truth + generator.normal(1, 4, ROWS)
    counts = generator.integers(0, 4, ROWS)
    scores = {
        "mse": metrics.mean_squared_error,
        "rmse": metrics.root_mean_squared_error,
        "mae": metrics.mean_absolute_error,
        "r2": metrics.r2_score,
    }
    return {
        "centre": centre,
        "truth": truth.tolist(),
        "predictions": predictions.tolist(),
        "counts": counts.tolist(),
        "figures": {
            name: score(truth, predictions, sample_weight=counts) for name, score in scores.items()
        },
    }


def main() -> None:
    goldens = {
        "source": f"scikit-learn {sklearn.__version__}",
        "classification": [
            classification_case("two classes", 1, 2, (), ()),
            classification_case("a class that is predicted but absent", 2, 4, (1,), ()),
            classification_case("a class that is never predicted", 3, 4, (), (2,)),
            classification_case("a class that is neither present nor predicted", 4, 4, (3,), (3,)),
        ],
        "regression": [regression_case(5, 0), regression_case(6, 1.7e9)],
    }
    FIXTURE.write_text(json.dumps(goldens) + "\n")


if __name__ == "__main__":
    main()
