"""Writes test/fixtures/normalizers.json with scikit-learn's scalers.

Run: python test/oracles/normalizers.py
"""

import json
from pathlib import Path
from typing import Any

import numpy as np
import sklearn
from sklearn import pipeline, preprocessing

TRAINING = [3.5, -1.0, 2.0, 2.0, 2.0, 2.0, 40.0, 0.25, 7.0, 2.5, 1.0, 9.0, 2.0]
LATER = [-5.0, -1.0, 0.0, 2.0, 2.2, 8.0, 40.0, 100.0]
SCALED = [-0.5, 0.0, 0.3, 0.9, 1.0, 2.0]


def smooth_clip(limit: float) -> pipeline.Pipeline:
    """The curve is limit · sin(arctan(x / limit)). It is undone from just inside the limits."""
    curve = preprocessing.FunctionTransformer(
        lambda x: limit * np.sin(np.arctan(x / limit)),
        lambda y: limit * np.tan(np.arcsin(np.clip(y / limit, -0.999, 0.999))),
        check_inverse=False,
    )
    return pipeline.make_pipeline(preprocessing.RobustScaler(), curve)


SCALERS: list[tuple[str, dict[str, float], Any]] = [
    ("none", {}, preprocessing.FunctionTransformer()),
    ("standardize", {}, preprocessing.StandardScaler()),
    ("minMax", {}, preprocessing.MinMaxScaler()),
    ("minMax", {"min": -1, "max": 3}, preprocessing.MinMaxScaler((-1, 3))),
    ("robust", {}, preprocessing.RobustScaler()),
    ("robust", {"low": 0.1, "high": 0.8}, preprocessing.RobustScaler(quantile_range=(10, 80))),
    ("smoothClip", {}, smooth_clip(3)),
    ("smoothClip", {"limit": 1.5}, smooth_clip(1.5)),
    ("quantile", {}, preprocessing.QuantileTransformer(n_quantiles=len(TRAINING))),
    ("quantile", {"landmarks": 5}, preprocessing.QuantileTransformer(n_quantiles=5)),
]


def column(values: list[float]) -> np.ndarray:
    return np.array(values).reshape(-1, 1)


def main() -> None:
    cases = [
        {
            "name": name,
            "options": options,
            "applied": scaler.fit(column(TRAINING)).transform(column(LATER)).ravel().tolist(),
            "reverted": scaler.inverse_transform(column(SCALED)).ravel().tolist(),
        }
        for name, options, scaler in SCALERS
    ]
    fixture = {
        "peer": f"scikit-learn {sklearn.__version__}",
        "training": TRAINING,
        "later": LATER,
        "scaled": SCALED,
        "cases": cases,
    }
    path = Path(__file__).parent.parent / "fixtures" / "normalizers.json"
    path.write_text(json.dumps(fixture) + "\n")


if __name__ == "__main__":
    main()
