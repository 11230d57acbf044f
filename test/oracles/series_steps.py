"""Writes test/fixtures/series-steps.json with pandas.

Run: python test/oracles/series_steps.py
"""

import io
import json
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import pandas as pd
from pandas.api.typing import Resampler, SeriesGroupBy

TABLES = {
    "wide": "id,t,x,y\nA,25:10,8,\nB,01:30,,2\nA,22:00,,1\nA,22:20,3,4\nB,02:00,5,\n"
    "A,22:40,7,0.5\nA,26:00,,6\nA,22:50,4,\nC,00:00,1,1\nB,02:45,-2,9\n",
    "long": "id,t,name,value\nA,00:00,age,54\nA,00:00,id,7\nA,00:10,hr,80\nA,00:10,hr,95\n"
    "B,30:00,temp,37.5\nA,00:10,hr,83\nA,00:10,temp,36\nB,00:05,hr,60\nA,47:00,hr,\n",
}
HOUR = pd.Timedelta("1h")
AGGREGATES = ["mean", "median", "sum", "min", "max", "first", "last"]

# A step takes one series. It gives its pieces, each with its static values.
Pieces = Iterator[tuple[pd.DataFrame, dict[str, float]]]
Step = Callable[..., Pieces]
Option = str | bool | list[str] | list[int]


def merge(values: SeriesGroupBy | Resampler, how: str) -> pd.Series | pd.DataFrame:
    return values.sum(min_count=1) if how == "sum" else values.agg(how)


def pivot(frame: pd.DataFrame, **options: Option) -> Pieces:
    grouped = frame.groupby(["t", options["names"]])[options["values"]]
    merged = merge(grouped, options["aggregate"])
    wide = merged.unstack().reindex(columns=["age", "hr", "id", "temp"])
    statics = {name: wide[name].max() for name in options.get("static", [])}
    yield wide.drop(columns=[*statics, *options.get("ignore", [])]), statics


def resample(frame: pd.DataFrame, every: str, aggregate: str = "mean") -> Pieces:
    yield merge(frame.resample(every, origin="epoch"), aggregate), {}


def forward_fill(frame: pd.DataFrame, **options: Option) -> Pieces:
    result = frame.copy()
    times = frame.index.to_series()
    for name in options.get("columns", frame.columns):
        age = times - times.where(frame[name].notna()).ffill().fillna(times.iloc[0])
        result[name] = frame[name].ffill().where(age <= pd.Timedelta(options.get("limit", "99h")))
        if options.get("wasMissing"):
            result[f"{name}_missing"] = frame[name].isna().astype(int)
        if "timeSince" in options:
            result[f"{name}_since"] = age / pd.Timedelta(options["timeSince"])
    yield result, {}


def lag(frame: pd.DataFrame, **options: Option) -> Pieces:
    chosen = frame[options.get("columns", frame.columns)]
    copies = [chosen.shift(by).add_suffix(f"_lag{by}") for by in options.get("steps", [1])]
    yield pd.concat([frame, *copies], axis=1), {}


def difference(frame: pd.DataFrame, steps: int = 1, **options: Option) -> Pieces:
    changes = frame[options.get("columns", frame.columns)].diff(steps)
    yield frame.assign(**changes.add_suffix("" if options.get("replace") else f"_diff{steps}")), {}


def reduce(frame: pd.DataFrame, ops: list[str], **options: Option) -> Pieces:
    statics = {}
    for name in options.get("columns", frame.columns):
        values = frame[name].groupby(lambda _: 0)
        for op in ops:
            how = {"deviation": "std", "variance": "var"}.get(op, op)
            result = values.max() - values.min() if op == "range" else merge(values, how)
            statics[f"{name}_{op}"] = float(result.iloc[0])
    yield frame, statics


def trim(frame: pd.DataFrame, start: int = 0, end: int = 0, **options: int) -> Pieces:
    rest = frame.iloc[start : max(len(frame) - end, 0)]
    yield rest.head(options.get("keepFirst", 99)).tail(options.get("keepLast", 99)), {}


def split(frame: pd.DataFrame, gap: str) -> Pieces:
    for _, piece in frame.groupby((frame.index.to_series().diff() > pd.Timedelta(gap)).cumsum()):
        yield piece, {}


def sliding_window(frame: pd.DataFrame, size: int, every: int = 1, **options: bool) -> Pieces:
    reached = 0
    for start in range(0, len(frame), every):
        window = frame.iloc[start : start + size]
        if len(window) == size or (options.get("partial") and reached < len(frame)):
            yield window, {}
        reached = start + size


def time_window(frame: pd.DataFrame, size: str, every: str | None = None) -> Pieces:
    for start in pd.date_range("1969-12-31", "1970-01-03", freq=every or size):
        yield frame[(frame.index >= start) & (frame.index < start + pd.Timedelta(size))], {}


PIVOTED = {"names": "name", "values": "value"}
CASES: list[tuple[str, Step, list[dict[str, Any]]]] = [
    ("pivot", pivot, [{**PIVOTED, "aggregate": how} for how in AGGREGATES]),
    ("pivot", pivot, [{**PIVOTED, "aggregate": "last", "static": ["age"], "ignore": ["id"]}]),
    ("resample", resample, [{"every": "1h", "aggregate": how} for how in AGGREGATES]),
    ("resample", resample, [{"every": "4h"}]),
    ("forwardFill", forward_fill, [{}, {"wasMissing": True, "timeSince": "2h"}]),
    ("forwardFill", forward_fill, [{"columns": ["y"], "limit": "1h"}]),
    ("lag", lag, [{}, {"columns": ["y"], "steps": [1, 3]}]),
    ("difference", difference, [{}, {"columns": ["x"], "steps": 2, "replace": True}]),
    ("reduce", reduce, [{"ops": [*AGGREGATES, "count", "range", "deviation", "variance"]}]),
    ("reduce", reduce, [{"ops": ["max"], "columns": ["y"]}]),
    ("trim", trim, [{"start": 1, "keepFirst": 3}, {"end": 1, "keepLast": 3}]),
    ("split", split, [{"gap": "30000ms"}, {"gap": "1800s"}]),
    ("slidingWindow", sliding_window, [{"size": 2}, {"size": 3, "every": 2, "partial": True}]),
    ("timeWindow", time_window, [{"size": "2h"}, {"size": "2h", "every": "1h"}]),
    ("timeWindow", time_window, [{"size": "1h", "every": "2h"}]),
]


def plain(values: Iterable[float]) -> list[float | None]:
    return [None if pd.isna(value) else float(value) for value in values]


def run(table: str, step: Step, options: dict[str, Any]) -> list[dict[str, Any]]:
    rows = pd.read_csv(io.StringIO(TABLES[table]))
    rows["t"] = pd.Timestamp(0) + pd.to_timedelta(rows["t"] + ":00")
    series = []
    for key, own in rows.groupby("id", sort=False):
        frame = own.drop(columns="id").sort_values("t", kind="stable").set_index("t")
        for piece, statics in step(frame, **options):
            if len(piece) > 0:
                hours = plain((piece.index - pd.Timestamp(0)) / HOUR)
                steps = {name: plain(piece[name]) for name in piece.columns}
                fixed = {name: plain([value]) for name, value in statics.items()}
                series.append({"parent": key, "hours": hours, "steps": steps, "statics": fixed})
    return series


def main() -> None:
    cases = []
    for name, step, variants in CASES:
        table = "long" if name == "pivot" else "wide"
        for options in variants:
            series = run(table, step, options)
            cases.append({"name": name, "options": options, "table": table, "series": series})
    golden = {"pandas": pd.__version__, "tables": TABLES, "cases": cases}
    path = Path(__file__).parent.parent / "fixtures" / "series-steps.json"
    path.write_text(json.dumps(golden, separators=(",", ":")) + "\n")


if __name__ == "__main__":
    main()
