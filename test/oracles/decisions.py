"""Writes test/fixtures/decisions.json from scikit-learn: calibrations, thresholds and metrics."""

import json
from pathlib import Path

import numpy as np
import sklearn
from scipy.special import expit, softmax
from sklearn import metrics
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.calibration import CalibratedClassifierCV, calibration_curve
from sklearn.frozen import FrozenEstimator
from sklearn.isotonic import IsotonicRegression

random = np.random.default_rng(8)


class Given(ClassifierMixin, BaseEstimator):
    """A classifier whose scores are its inputs."""

    def fit(self, scores, truth):
        self.classes_ = np.unique(truth)
        return self

    def decision_function(self, scores):
        return scores[:, 1] if scores.shape[1] == 2 else scores

    def predict(self, scores):
        return scores.argmax(axis=1)


def as_float32(values):
    return values.astype(np.float32).astype(np.float64)


def shortest(values):
    """The fewest digits that read back as the same 32-bit numbers."""
    return [float(str(value)) for value in values.astype(np.float32).ravel()]


def overconfident(rows, classes):
    """Coarse logits, so that some rows tie."""
    logits = np.round(random.normal(size=(rows, classes)) * 1.5, 1)
    truth = np.array([random.choice(classes, p=row) for row in softmax(logits, axis=1)])
    return truth, as_float32(softmax(2.5 * logits + np.arange(classes) * 0.4, axis=1))


def log_odds(probabilities):
    columns = range(probabilities.shape[1])
    others = [np.delete(probabilities, column, axis=1).sum(axis=1) for column in columns]
    return np.log(probabilities) - np.log(np.stack(others, axis=1))


def calibrated(method, truth, probabilities, later):
    if method == "isotonic":
        return isotonic(truth, log_odds(probabilities), log_odds(later))
    two = probabilities.shape[1] == 2
    if method == "temperature" and two:
        # Of one score s, scikit-learn makes the logits -s and s.
        def score(given):
            return log_odds(given) / 2
    else:
        score = np.log if method == "temperature" else log_odds
    frozen = FrozenEstimator(Given().fit(probabilities, truth))
    name = "sigmoid" if method == "platt" else method
    fitted = CalibratedClassifierCV(frozen, method=name).fit(score(probabilities), truth)
    return fitted.predict_proba(score(later))


def isotonic(truth, scores, later):
    least = 1 / (len(truth) + 2)
    curve = IsotonicRegression(y_min=least, y_max=1 - least, out_of_bounds="clip")
    columns = [
        curve.fit(scores[:, column], truth == column).predict(later[:, column])
        for column in range(scores.shape[1])
    ]
    if len(columns) == 2:
        columns[0] = 1 - columns[1]
    stacked = np.stack(columns, axis=1)
    return stacked / stacked.sum(axis=1, keepdims=True)


def calibration_error(answers, probabilities):
    observed, claimed = calibration_curve(answers, probabilities, n_bins=10)
    counts = np.bincount(np.searchsorted(np.linspace(0, 1, 11)[1:-1], probabilities))
    return np.average(np.abs(observed - claimed), weights=counts[counts > 0])


def class_case(classes):
    truth, probabilities = overconfident(150, classes)
    _, later = overconfident(12, classes)
    if classes == 2:
        brier = metrics.brier_score_loss(truth, probabilities[:, 1])
        ece = calibration_error(truth, probabilities[:, 1])
    else:
        brier = metrics.brier_score_loss(truth, probabilities)
        ece = calibration_error(probabilities.argmax(axis=1) == truth, probabilities.max(axis=1))
    return {
        "classes": classes,
        "truth": truth.tolist(),
        "probabilities": shortest(probabilities),
        "later": shortest(later),
        "calibrated": {
            method: shortest(calibrated(method, truth, probabilities, later))
            for method in ["temperature", "platt", "isotonic"]
        },
        "metrics": {"brier": brier, "ece": ece},
    }


def threshold_case():
    """For each rule, how many rows the best threshold flags; of equals, the fewest."""
    scores = np.round(random.uniform(0.01, 0.99, size=120), 2)
    truth = (random.uniform(size=120) < scores**2).astype(int)
    flags = [scores >= threshold for threshold in [2, *np.unique(scores)[::-1]]]

    def best(merit):
        return int(flags[np.argmax([round(merit(truth, flag), 12) for flag in flags])].sum())

    def precision(truth, flag):
        return metrics.precision_score(truth, flag, zero_division=0)

    def saving(truth, flag):
        return -(metrics.confusion_matrix(truth, flag) * [[0, 1], [6, 0]]).sum()

    recall = metrics.recall_score
    rules = [
        ("f1", metrics.f1_score),
        ("accuracy", metrics.accuracy_score),
        ("balancedAccuracy", metrics.balanced_accuracy_score),
        ("mcc", metrics.matthews_corrcoef),
        ({"precision": 0.75}, lambda *both: recall(*both) * (precision(*both) >= 0.75)),
        ({"recall": 0.9}, lambda *both: precision(*both) * (recall(*both) >= 0.9)),
        ({"costs": {"falsePositive": 1, "falseNegative": 6}}, saving),
    ]
    return {
        "truth": truth.tolist(),
        "probabilities": shortest(scores),
        "rules": [{"rule": rule, "flagged": best(merit)} for rule, merit in rules],
    }


def label_case():
    """The last label is never predicted."""
    logits = np.round(random.normal(size=(60, 4)) * 2 - 0.5, 1)
    truth = (random.uniform(size=logits.shape) < expit(logits)).astype(int)
    probabilities = as_float32(expit(logits * 1.5))
    thresholds = np.array([0.5, 0.25, 0.75, 0.9999999])
    predicted = probabilities >= thresholds
    pairs = list(zip(truth.T, probabilities.T, strict=False))

    def figures(average):
        return metrics.precision_recall_fscore_support(
            truth, predicted, average=average, zero_division=0
        )[:3]

    return {
        "truth": truth.ravel().tolist(),
        "probabilities": shortest(probabilities),
        "thresholds": thresholds.tolist(),
        "f1ByLabel": figures(None)[2].tolist(),
        "metrics": {
            "subsetAccuracy": metrics.accuracy_score(truth, predicted),
            "hammingLoss": metrics.hamming_loss(truth, predicted),
            **dict(
                zip(["microPrecision", "microRecall", "microF1"], figures("micro"), strict=False)
            ),
            **dict(zip(["precision", "recall", "f1"], figures("macro"), strict=False)),
            "logLoss": np.mean([metrics.log_loss(*pair) for pair in pairs]),
            "auc": metrics.roc_auc_score(truth, probabilities),
            "auprc": metrics.average_precision_score(truth, probabilities),
            "brier": np.mean([metrics.brier_score_loss(*pair) for pair in pairs]),
            "ece": np.mean([calibration_error(*pair) for pair in pairs]),
        },
    }


golden = {
    "peer": f"scikit-learn {sklearn.__version__}",
    "classes": [class_case(2), class_case(3)],
    "thresholds": threshold_case(),
    "labels": label_case(),
}
path = Path(__file__).parent.parent / "fixtures" / "decisions.json"
path.write_text(json.dumps(golden, separators=(",", ":")) + "\n")
