"""What the oracles of test/data/transform-goldens.test.ts share.

Each module beside this one lists its cases and calls `write`, as in:

    table = read(LATER).drop(columns="age")
    write("rows", [case("removeColumns", ["age"], table, fit=FIT, later=LATER)])
"""

import io
import json
from pathlib import Path
from typing import Any

import pandas as pd

Case = dict[str, Any]
Cell = str | float | None

FIXTURES = Path(__file__).parent.parent.parent / "fixtures" / "transforms"


def read(text: str, dtypes: dict[str, str] | None = None) -> pd.DataFrame:
    """CSV text as nullable columns, in which only an empty cell is missing."""
    return pd.read_csv(
        io.StringIO(text),
        dtype=dtypes,
        dtype_backend="numpy_nullable",
        keep_default_na=False,
        na_values=[""],
        float_precision="round_trip",
    )


def type_of(column: pd.Series) -> str:
    if pd.api.types.is_bool_dtype(column):
        return "boolean"
    if pd.api.types.is_integer_dtype(column):
        return "integer"
    if pd.api.types.is_float_dtype(column):
        return "double"
    if pd.api.types.is_datetime64_any_dtype(column):
        return "time"
    return "categorical"


def cell_of(value: object) -> Cell:
    """A value as a typed column holds it: a time is milliseconds, and a boolean 0 or 1."""
    if pd.isna(value):
        return None
    if isinstance(value, pd.Timestamp):
        return value.value // 1_000_000
    return value if isinstance(value, str) else float(value)


def case(
    name: str,
    options: object,
    expected: pd.DataFrame,
    *,
    fit: str,
    later: str | None = None,
    schema: dict[str, Any] | None = None,
    types: dict[str, str] | None = None,
    rejected: dict[int, str] | None = None,
    files: dict[str, str] | None = None,
    tolerance: float = 0,
) -> Case:
    """One step, with the table that it must give.

    fit        CSV that gives the types and that the step learns from; a cross-row step's input
    later      CSV that a row-wise step is applied to, by default `fit`
    schema     as in a config
    types      the expected types that do not follow from the dtypes, such as "long" or "string"
    rejected   the error code of each bad row, by its index; its expected cells are not compared
    files      further files that the options name, by name
    tolerance  of numbers, relative to the larger of 1 and the expected value
    """
    columns = [str(column) for column in expected.columns]
    inferred = {str(column): type_of(expected[column]) for column in expected.columns}
    rows = expected.astype(object).itertuples(index=False, name=None)
    bad_rows = rejected or {}
    return {
        "name": name,
        "options": options,
        "fit": fit,
        "later": later or fit,
        "schema": schema or {},
        "files": files or {},
        "columns": columns,
        "types": [(inferred | (types or {}))[column] for column in columns],
        "rows": [
            None if index in bad_rows else [cell_of(value) for value in row]
            for index, row in enumerate(rows)
        ],
        "rejected": bad_rows,
        "tolerance": tolerance,
    }


def write(module: str, cases: list[Case]) -> None:
    """One case a line. A table that several cases share is stored once."""
    tables = list(dict.fromkeys(one[key] for one in cases for key in ("fit", "later")))
    lines = [
        json.dumps(
            one | {"fit": tables.index(one["fit"]), "later": tables.index(one["later"])},
            allow_nan=False,
            separators=(",", ":"),
        )
        for one in cases
    ]
    listed = ",\n".join(lines)
    FIXTURES.mkdir(exist_ok=True)
    text = f'{{"version":1,"tables":{json.dumps(tables)},"cases":[\n{listed}\n]}}\n'
    (FIXTURES / f"{module}.json").write_text(text)
