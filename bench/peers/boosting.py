"""Splits a table into two CSV files, and scores scikit-learn's default boosting on them."""

import json
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import sklearn
from sklearn import datasets, ensemble, metrics


def generated(features: np.ndarray, target: np.ndarray) -> pd.DataFrame:
    return pd.DataFrame(features).add_prefix("x").assign(target=target)


def digits() -> pd.DataFrame:
    return generated(*datasets.load_digits(return_X_y=True))


def hastie() -> pd.DataFrame:
    return generated(*datasets.make_hastie_10_2(n_samples=6000, random_state=1))


def friedman3() -> pd.DataFrame:
    return generated(*datasets.make_friedman3(n_samples=3000, noise=0.1, random_state=1))


MAKERS = {"digits": digits, "hastie": hastie, "friedman3": friedman3}


def read(path: str, job: dict) -> pd.DataFrame:
    if job.get("headless"):
        table = pd.read_csv(path, header=None, skipinitialspace=True, comment="|").add_prefix("x")
        # Adult's test file ends each label with a full stop.
        return table.assign(**{job["target"]: table[job["target"]].str.rstrip(".")})
    table = pd.read_csv(path, sep=job.get("separator", ","))
    return table.dropna(subset=job["target"])


def split(job: dict) -> tuple[pd.DataFrame, pd.DataFrame]:
    table = read(job["path"], job) if "path" in job else MAKERS[job["name"]]()
    if "testPath" in job:
        return table, read(job["testPath"], job)
    is_held_out = np.arange(len(table)) % 5 == 4
    return table[~is_held_out], table[is_held_out]


def score(train: pd.DataFrame, test: pd.DataFrame, job: dict) -> float:
    target = job["target"]
    features = pd.concat([train, test]).drop(columns=[target, *job.get("identifiers", [])])
    for name in features.select_dtypes(exclude="number"):
        features[name] = features[name].astype("category")
    known, unknown = features.iloc[: len(train)], features.iloc[len(train) :]
    if job["task"] == "regression":
        model = ensemble.HistGradientBoostingRegressor(random_state=0).fit(known, train[target])
        return metrics.root_mean_squared_error(test[target], model.predict(unknown))
    model = ensemble.HistGradientBoostingClassifier(random_state=0).fit(known, train[target])
    chances = model.predict_proba(unknown)
    if len(model.classes_) == 2:
        return metrics.roc_auc_score(test[target], chances[:, 1])
    return metrics.roc_auc_score(test[target], chances, multi_class="ovr")


def main() -> None:
    job = json.loads(sys.argv[1])
    train, test = split(job)
    train.to_csv(Path(job["folder"], "train.csv"), index=False)
    test.to_csv(Path(job["folder"], "test.csv"), index=False)
    print(json.dumps({"version": sklearn.__version__, "score": score(train, test, job)}))


if __name__ == "__main__":
    main()
