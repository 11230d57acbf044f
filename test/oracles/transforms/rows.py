"""Writes test/fixtures/transforms/rows.json: steps on columns, categories, text and numbers."""

from collections.abc import Callable, Iterator
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

import numpy as np
import pandas as pd
from goldens import Case, case, read, write
from sklearn.decomposition import PCA
from sklearn.feature_extraction import FeatureHasher
from sklearn.impute import SimpleImputer
from sklearn.preprocessing import KBinsDiscretizer, OneHotEncoder, OrdinalEncoder, StandardScaler

PETS = """colour,size,age,weight,tame
red,S,3,1.5,true
blue,L,,,false
green,M,8,-20.25,true
red,S,3,300,
blue,M,12,4,true
red,,8,0.5,false
amber,M,1,4,true
"""
LATER_PETS = """colour,size,age,weight,tame
green,L,2,2.5,true
teal,S,,,
,XL,40,1000,false
red,M,-7,-64,true
blue,,8,4,false
"""
TEXTS = """label,code
Straße  Nord,A-1
ÉCOLE d'été,b-22 x
猫 と\u00a0犬 🐈,c.333
,A-1
$5 a.b,-
constructor,
"""
NUMBERS = """a,b,x,z
7,2,0.5,-2.5
-7,3,-0.25,3.5
9,-4,1,0.75
,5,,1.5
-8,,0.125,
4,-3,-1,-12
"""
ROUNDING = 1e-14

Options = dict[str, Any]


def on_pets(name: str, options: object, expected: pd.DataFrame, **details: object) -> Case:
    return case(name, options, expected, fit=PETS, later=LATER_PETS, **details)


def in_place_of(table: pd.DataFrame, columns: list[str], new: pd.DataFrame) -> pd.DataFrame:
    position = min(table.columns.get_loc(column) for column in columns)
    rest = table.drop(columns=columns)
    return pd.concat([rest.iloc[:, :position], new, rest.iloc[:, position:]], axis="columns")


def column_cases() -> Iterator[Case]:
    pets = read(LATER_PETS)
    yield on_pets("removeColumns", ["size", "weight"], pets.drop(columns=["size", "weight"]))
    yield on_pets("keepColumns", ["weight", "size"], pets[["size", "weight"]])
    reordered = pets[["weight", "size", "colour", "age", "tame"]]
    yield on_pets("reorderColumns", ["weight", "size"], reordered)
    names = {"colour": "size", "size": "colour", "age": "years"}
    yield on_pets("renameColumns", names, pets.rename(columns=names))
    copied = pets.copy()
    copied.insert(3, "years", pets["age"])
    copied.insert(1, "hue", pets["colour"])
    yield on_pets("duplicateColumns", {"age": "years", "colour": "hue"}, copied)
    for value in ["shop", 3, 0.5, True]:
        yield on_pets("addConstant", {"into": "tag", "value": value}, pets.assign(tag=value))


def category_cases() -> Iterator[Case]:
    train, pets = read(PETS), read(LATER_PETS)
    one_hot, numbered = pets, pets.copy()
    for column in ["size", "colour"]:
        seen = train[[column]].dropna().to_numpy(object)
        values = pets[[column]].fillna("").to_numpy(object)
        encoder = OneHotEncoder(handle_unknown="ignore", sparse_output=False, dtype=int).fit(seen)
        names = [f"{column}[{state}]" for state in encoder.categories_[0]]
        indicators = pd.DataFrame(encoder.transform(values), columns=names)
        one_hot = in_place_of(one_hot, [column], indicators)
        ordinal = OrdinalEncoder(handle_unknown="use_encoded_value", unknown_value=np.nan)
        numbered[column] = pd.array(ordinal.fit(seen).transform(values).ravel(), dtype="Int64")
    yield on_pets("oneHot", ["size", "colour"], one_hot)
    yield on_pets("toInteger", ["size", "colour"], numbered)

    states = ["low", "mid", "high"]
    codes = "level,n\n2,1\n0,1\n,1\n3,1\n-1,1\n1,1\n"
    decoded = read(codes).assign(level=lambda table: table["level"].map(dict(enumerate(states))))
    options = {"columns": ["level"], "states": states}
    rejected = {3: "unknown-state", 4: "unknown-state"}
    yield case("fromInteger", options, decoded, fit=codes, rejected=rejected)

    flags = "c[red],n,c[blue],teal\n1,5,0,0\n0,5,1,0\n0,5,0,1\n0,5,0,0\n1,5,1,0\n0,5,2,0\n,5,,\n"
    columns = ["c[red]", "c[blue]", "teal"]
    for given in [{}, {"states": states}]:
        dummies = read(flags)[columns].set_axis(
            given.get("states", ["red", "blue", "teal"]), axis=1
        )
        found = pd.from_dummies(dummies.iloc[:3].astype(int)).set_axis(["c"], axis=1)
        options = {"columns": columns, "into": "c", **given}
        expected = in_place_of(read(flags), columns, found)
        rejected = {4: "not-one-hot", 5: "not-one-hot"}
        yield case("fromOneHot", options, expected, fit=flags, rejected=rejected)

    for given in [{"minCount": 2}, {"top": 3, "other": "rare"}, {"minCount": 3, "top": 2}]:
        counts = (
            train["colour"].value_counts().sort_index().sort_values(ascending=False, kind="stable")
        )
        kept = counts[counts >= given.get("minCount", 1)].index[: given.get("top")]
        stays = pets["colour"].isin(kept) | pets["colour"].isna()
        grouped = pets.assign(colour=pets["colour"].where(stays, given.get("other", "other")))
        yield on_pets("groupRare", {"columns": ["colour"], **given}, grouped)

    for text, columns, buckets in [(TEXTS, ["label", "code"], 1000), (NUMBERS, ["a"], 7)]:
        table = read(text)
        for column in columns:
            present = table[column].dropna()
            hasher = FeatureHasher(buckets, input_type="string")
            hashed = hasher.transform([[str(value)] for value in present]).indices
            table[column] = pd.Series(hashed, index=present.index).astype("string")
        yield case("hash", {"columns": columns, "buckets": buckets}, table, fit=text)


def conversion_cases() -> Iterator[Case]:
    text = "word,x,flag\n12,1,true\n-3.5,0,false\nfew,2.5,\n,,true\n1e3,-4,false\n"
    table = read(text, {"word": "string"})
    numbers = pd.to_numeric(table["word"], errors="coerce")

    def converted(column: str, to: str, values: pd.Series, rejected: dict[int, str]) -> Case:
        return case(
            "convert",
            {"columns": [column], "to": to},
            table.assign(**{column: values}),
            fit=text,
            schema={"word": "categorical"},
            types={column: to},
            rejected=rejected,
        )

    yield converted("word", "double", numbers, {2: "not-a-number"})
    yield converted("word", "long", numbers, {1: "not-an-integer", 2: "not-a-number"})
    yield converted("word", "string", table["word"], {})
    yield converted("x", "integer", table["x"], {2: "not-an-integer"})
    yield converted("x", "boolean", table["x"] != 0, {2: "not-a-boolean", 4: "not-a-boolean"})
    yield converted("x", "categorical", table["x"].map("{:g}".format, na_action="ignore"), {})
    yield converted("flag", "integer", table["flag"].astype("Int64"), {})
    yield converted("flag", "string", table["flag"].astype("string").str.lower(), {})
    options = {"columns": ["size"], "to": "categorical", "states": ["S", "M", "L"]}
    yield on_pets("convert", options, read(LATER_PETS), rejected={2: "unknown-state"})


def text_cases() -> Iterator[Case]:
    columns = ["label", "code"]

    def edited(name: str, given: Options | None, edit: Callable[[pd.Series], pd.Series]) -> Case:
        table = read(TEXTS).astype("string[python]").apply(edit).replace("", pd.NA)
        options = columns if given is None else {"columns": columns, **given}
        return case(name, options, table, fit=TEXTS)

    yield edited("lowerCase", None, lambda texts: texts.str.lower())
    yield edited("upperCase", None, lambda texts: texts.str.upper())
    yield edited("removeWhitespace", None, lambda texts: texts.str.replace(r"\s", "", regex=True))
    # Reading has trimmed these already: test/data/transforms.test.ts gives trim work to do.
    yield edited("trim", None, lambda texts: texts.str.strip())
    yield edited("append", {"text": "_é"}, lambda texts: texts + "_é")
    yield edited("replace", {"text": ".", "with": "$&"}, lambda texts: texts.str.replace(".", "$&"))
    yield edited("replace", {"text": "-"}, lambda texts: texts.str.replace("-", ""))
    yield edited(
        "replace",
        {"pattern": r"([a-z])[-.](\d+)|[ ]", "with": "$2:$1"},
        lambda texts: texts.str.replace(r"([a-z])[-.](\d+)|[ ]", r"\2:\1", regex=True),
    )
    values = {"A-1": "first", "-": None}
    yield edited("mapValues", {"values": values}, lambda texts: texts.replace(values))

    pets = read(LATER_PETS)
    sizes = pets["size"]
    named = sizes.map(lambda size: {"S": "small"}.get(size, "big"), na_action="ignore")
    options = {"columns": ["size"], "values": {"S": "small"}, "default": "big"}
    yield on_pets("mapValues", options, pets.assign(size=named))
    options = {"columns": ["size"], "values": {"S": 1, "M": 2, "L": 4}}
    ranked = pets.assign(size=sizes.map(options["values"]).astype("Int64"))
    yield on_pets("mapValues", options, ranked, rejected={2: "unknown-state"})

    for given in [{}, {"separator": " / "}]:
        joined = pets["colour"].str.cat(pets["age"].astype("string"), sep=given.get("separator"))
        options = {"columns": ["colour", "age"], "into": "both", **given}
        yield on_pets("concatenate", options, pets.assign(both=joined))


def quotient(left: pd.Series | float, right: pd.Series | float) -> pd.Series:
    return (left - np.fmod(left, right)) // right


OPERATIONS: dict[str, Callable[[Any, Any], pd.Series]] = {
    "add": np.add,
    "subtract": np.subtract,
    "multiply": np.multiply,
    "divide": np.divide,
    "quotient": quotient,
    "modulus": np.fmod,
    "reverseSubtract": lambda left, right: right - left,
    "reverseDivide": lambda left, right: right / left,
    "reverseQuotient": lambda left, right: quotient(right, left),
    "min": np.minimum,
    "max": np.maximum,
}


def arithmetic_cases() -> Iterator[Case]:
    table = read(NUMBERS)
    for op, operate in OPERATIONS.items():
        changed = table.assign(a=operate(table["a"], 5), z=operate(table["z"], 5))
        yield case("math", {"columns": ["a", "z"], "op": op, "value": 5}, changed, fit=NUMBERS)
        combined = table.assign(c=operate(table["a"], table["b"]))
        options = {"columns": ["a", "b"], "op": op, "into": "c"}
        yield case("combineColumns", options, combined, fit=NUMBERS)
    halved = table.assign(a=table["a"] * 0.5)
    yield case("math", {"columns": ["a"], "op": "multiply", "value": 0.5}, halved, fit=NUMBERS)
    options = {"columns": ["a", "z", "b"], "op": "subtract", "into": "c"}
    yield case("combineColumns", options, table.assign(c=table.a - table.z - table.b), fit=NUMBERS)

    large = "a,b\n3002399751580330,3\n3002399751580331,3\n9007199254740991,-1\n0,0\n"
    table = read(large)
    details = {"fit": large, "schema": {"a": "long"}, "types": {"a": "long", "c": "long"}}
    for op, rejected in [("multiply", {1: "number-too-large"}), ("quotient", {3: "not-finite"})]:
        combined = table.assign(c=OPERATIONS[op](table["a"], table["b"]))
        options = {"columns": ["a", "b"], "op": op, "into": "c"}
        yield case("combineColumns", options, combined, rejected=rejected, **details)
    options = {"columns": ["a"], "op": "add", "value": 1}
    added = table.assign(a=table["a"] + 1)
    yield case("math", options, added, rejected={2: "number-too-large"}, **details)


def function_case(name: str, given: Options, function: Callable[[np.ndarray], np.ndarray]) -> Case:
    table = read(NUMBERS)
    rejected: dict[int, str] = {}
    columns = given["columns"]
    for column in columns:
        values = table[column].to_numpy(float, na_value=np.nan)
        table[column] = function(values)
        undefined = ~np.isnan(values) & ~np.isfinite(function(values))
        rejected |= {int(row): "not-finite" for row in np.flatnonzero(undefined)}
    types = {"a": "integer"} if "a" in columns else {}
    details = {"types": types, "rejected": rejected, "tolerance": ROUNDING}
    return case(name, given, table, fit=NUMBERS, **details)


def round_half_up(value: float) -> float:
    return float(Decimal(value).to_integral_value(ROUND_HALF_UP))


def function_cases() -> Iterator[Case]:
    for name in ["abs", "ceil", "floor", "sign", "trunc"]:
        options = {"columns": ["a", "x", "z"], "function": name}
        yield function_case("mathFunction", options, getattr(np, name))
    options = {"columns": ["a", "x", "z"], "function": "round"}
    yield function_case("mathFunction", options, np.vectorize(round_half_up))
    names = ["sqrt", "exp", "log", "log10", "sin", "cos", "tan", "asin", "acos", "atan"]
    for name in [*names, "sinh", "cosh", "tanh"]:
        yield function_case("mathFunction", {"columns": ["x"], "function": name}, getattr(np, name))
    yield function_case("log", {"columns": ["z"]}, np.log)
    yield function_case("log", {"columns": ["x"], "offset": 1}, np.log1p)
    yield function_case("log", {"columns": ["z"], "base": 2, "offset": 3}, lambda z: np.log2(z + 3))
    yield function_case("log", {"columns": ["z"], "base": 3}, lambda z: np.log(z) / np.log(3))
    for ends in [{"min": -2, "max": 3}, {"min": 0}, {"max": 1}]:
        limits = (ends.get("min"), ends.get("max"))
        options = {"columns": ["a", "z"], **ends}
        yield function_case("clip", options, lambda values, ends=limits: np.clip(values, *ends))


def impute_cases() -> Iterator[Case]:
    train = read(PETS)
    variants: list[tuple[list[str], Options, str, dict[str, str]]] = [
        (["age", "weight"], {"strategy": "mean"}, "mean", {}),
        (["age", "weight"], {"strategy": "median", "indicator": True}, "median", {}),
        (["age", "weight"], {}, "median", {}),
        (["age"], {"strategy": "mostFrequent"}, "most_frequent", {"age": "integer"}),
        (["colour", "size"], {"indicator": True}, "most_frequent", {}),
        (["tame"], {}, "most_frequent", {"tame": "boolean"}),
        (["age", "weight"], {"strategy": "constant", "value": -1}, "constant", {"age": "integer"}),
        (["age"], {"value": 0.5}, "constant", {}),
        (["size"], {"value": "unknown"}, "constant", {}),
    ]
    for columns, given, strategy, types in variants:
        pets = read(LATER_PETS)
        for column in columns:
            dtype = object if column in ("colour", "size") else float
            imputer = SimpleImputer(strategy=strategy, fill_value=given.get("value"))
            imputer.fit(train[[column]].to_numpy(dtype, na_value=np.nan))
            if "indicator" in given:
                position = pets.columns.get_loc(column) + 1
                pets.insert(position, f"{column}_missing", pets[column].isna())
            pets[column] = imputer.transform(
                pets[[column]].to_numpy(dtype, na_value=np.nan)
            ).ravel()
        options = {"columns": columns, **given}
        yield on_pets("impute", options, pets, types=types, tolerance=ROUNDING)


def bin_cases() -> Iterator[Case]:
    train, pets = read(PETS), read(LATER_PETS)
    bounds = [-np.inf, 2.5, 4, np.inf]
    numbers = pd.cut(pets["weight"], bounds, right=False, labels=False).astype("Int64")
    yield on_pets("bin", {"columns": ["weight"], "edges": [2.5, 4]}, pets.assign(weight=numbers))
    labels = ["light", "middling", "heavy"]
    named = pets.assign(weight=pd.cut(pets["weight"], bounds, right=False, labels=labels))
    yield on_pets("bin", {"columns": ["weight"], "edges": [2.5, 4], "labels": labels}, named)
    for key, count in [("count", 4), ("quantiles", 4), ("quantiles", 10)]:
        binned = pets.copy()
        for column in ["age", "weight"]:
            strategy = "uniform" if key == "count" else "quantile"
            bins = KBinsDiscretizer(
                count, encode="ordinal", strategy=strategy, quantile_method="linear"
            ).fit(train[[column]].dropna().to_numpy(float))
            present = pets[[column]].dropna()
            numbers = bins.transform(present.to_numpy(float).copy())
            binned[column] = pd.Series(numbers.ravel(), present.index, "Int64")
        yield on_pets("bin", {"columns": ["age", "weight"], key: count}, binned)


def pca_cases() -> Iterator[Case]:
    generator = np.random.default_rng(0)
    mixed = generator.normal(size=(26, 4)) @ generator.normal(size=(4, 4)) * [1, 5, 2, 0.5]
    # An offset that a sum of raw squares would lose digits to.
    table = pd.DataFrame((mixed + [0, 1e6, -3, 0]).round(3), columns=list("pqrs"))
    table.insert(2, "kind", ["u", "v"] * 13)
    table.loc[[3, 24], "r"] = np.nan
    fit, later = table[:20].to_csv(index=False), table[20:].to_csv(index=False)
    columns = list("qprs")
    variants: list[Options] = [
        {},
        {"components": 2, "prefix": "axis"},
        {"variance": 0.9, "standardize": True},
        {"components": 3, "whiten": True},
    ]
    for given in variants:
        train, rows = read(fit)[columns].dropna(), read(later)[columns].dropna()
        scaler = StandardScaler(with_std="standardize" in given).fit(train)
        kept = given.get("components", given.get("variance"))
        pca = PCA(kept, whiten="whiten" in given, svd_solver="full").fit(scaler.transform(train))
        scores = pd.DataFrame(pca.transform(scaler.transform(rows)), index=rows.index)
        scores.columns = [f"{given.get('prefix', 'pc')}{index + 1}" for index in scores.columns]
        expected = in_place_of(read(later), columns, scores).sort_index()
        options = {"columns": columns, **given}
        yield case("pca", options, expected, fit=fit, later=later, tolerance=1e-8)


def mark_cases() -> Iterator[Case]:
    for columns in (["age", "weight"], ["weight"]):
        pets = read(LATER_PETS)
        for column in columns:
            pets.insert(pets.columns.get_loc(column) + 1, f"{column}[missing]", pets[column].isna())
        yield on_pets("markMissing", columns, pets)


def main() -> None:
    families = [
        column_cases,
        category_cases,
        conversion_cases,
        text_cases,
        arithmetic_cases,
        function_cases,
        impute_cases,
        mark_cases,
        bin_cases,
        pca_cases,
    ]
    with np.errstate(all="ignore"):
        write("rows", [one for family in families for one in family()])


if __name__ == "__main__":
    main()
