"""Writes test/fixtures/pipeline.json: what pandas and scikit-learn make of each example.

Every step is fitted on TRAIN and applied to LATER, which holds unseen and missing values.
"""

import io
import json
from pathlib import Path
from typing import Any

import pandas as pd
from sklearn.base import TransformerMixin
from sklearn.impute import SimpleImputer
from sklearn.preprocessing import (
    FunctionTransformer,
    MinMaxScaler,
    OneHotEncoder,
    OrdinalEncoder,
    StandardScaler,
)

TRAIN = """colour,size,weight,constant,y
red,S,1.5,7,0
blue,L,,7,1
green,M,-20.25,7,0
red,S,300,7,1
blue,M,4,7,0
"""
LATER = """colour,size,weight,constant,y
green,L,2,7,0
teal,S,,9,1
,XL,1000,-1,0
red,M,-64,7,1
"""

Case = dict[str, Any]


def read(text: str) -> pd.DataFrame:
    return pd.read_csv(io.StringIO(text)).drop(columns="y")


def encoded(name: str, columns: list[str]) -> pd.DataFrame:
    train, later = read(TRAIN), read(LATER)
    if name == "removeColumns":
        return later.drop(columns=columns)
    parts: list[pd.DataFrame] = []
    for column in later.columns:
        if column not in columns:
            parts.append(later[[column]])
            continue
        if name == "oneHot":
            encoder = OneHotEncoder(
                handle_unknown="ignore",
                feature_name_combiner=lambda feature, state: f"{feature}[{state}]",
                sparse_output=False,
            )
        else:
            encoder = OrdinalEncoder(handle_unknown="use_encoded_value", unknown_value=float("nan"))
        encoder.set_output(transform="pandas").fit(train[[column]])
        parts.append(encoder.transform(later[[column]]))
    return pd.concat(parts, axis="columns")


def transform_case(name: str, columns: list[str]) -> Case:
    table = json.loads(encoded(name, columns).to_json(orient="split"))
    return {"name": name, "options": columns, "columns": table["columns"], "rows": table["data"]}


def normalizer_case(name: str, options: dict[str, int], scaler: TransformerMixin) -> Case:
    numeric = ["weight", "constant"]
    imputer = SimpleImputer(strategy="median")
    scaler.fit(imputer.fit_transform(read(TRAIN)[numeric]))
    rows = scaler.transform(imputer.transform(read(LATER)[numeric]))
    return {"name": name, "options": options, "columns": numeric, "rows": rows.tolist()}


def main() -> None:
    cases = [
        transform_case("removeColumns", ["colour"]),
        transform_case("removeColumns", ["size", "weight"]),
        transform_case("oneHot", ["colour"]),
        transform_case("oneHot", ["size", "colour"]),
        transform_case("toInteger", ["colour"]),
        transform_case("toInteger", ["size", "colour"]),
        normalizer_case("standardize", {}, StandardScaler()),
        normalizer_case("minMax", {"min": 0, "max": 1}, MinMaxScaler()),
        normalizer_case("minMax", {"min": -1, "max": 3}, MinMaxScaler((-1, 3))),
        normalizer_case("none", {}, FunctionTransformer()),
    ]
    golden = {"version": 1, "train": TRAIN, "later": LATER, "cases": cases}
    path = Path(__file__).parent.parent / "fixtures" / "pipeline.json"
    path.write_text(json.dumps(golden) + "\n")


if __name__ == "__main__":
    main()
