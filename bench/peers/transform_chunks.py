"""The scale benchmark's transform, done with pandas a chunk at a time."""

import json
import resource
import sys
import time

import pandas as pd

CHUNK_ROWS = 100_000
CATEGORIES = ["country", "plan"]


def learn_categories(path: str) -> dict[str, list[str]]:
    seen: dict[str, set[str]] = {name: set() for name in CATEGORIES}
    for chunk in pd.read_csv(path, usecols=CATEGORIES, chunksize=CHUNK_ROWS):
        for name, values in seen.items():
            values.update(chunk[name].dropna().unique())
    return {name: sorted(values) for name, values in seen.items()}


def transform(path: str, out: str) -> int:
    states = learn_categories(path)
    # Read as text, the columns that no step touches are written as they were.
    types = {name: str for name in ["id", "age", "tenure", "score", "left"]}
    rows = 0
    with open(out, "w", encoding="utf-8", newline="") as file:
        for chunk in pd.read_csv(path, dtype=types, chunksize=CHUNK_ROWS):
            table = chunk.drop(columns="name")
            table["plan"] = pd.Categorical(table["plan"], states["plan"]).codes
            table["country"] = pd.Categorical(table["country"], states["country"])
            table = pd.get_dummies(table, columns=["country"], dtype="int8")
            table["ratio"] = table["balance"] / (table["salary"] + 1)
            table.to_csv(file, header=rows == 0, index=False)
            rows += len(table)
    return rows


def main() -> None:
    job = json.loads(sys.argv[1])
    started = time.perf_counter()
    rows = transform(job["data"], job["out"])
    seconds = time.perf_counter() - started
    # macOS counts this in bytes, and Linux in KiB.
    unit = 1 if sys.platform == "darwin" else 1024
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit
    result = {"version": pd.__version__, "rows": rows, "seconds": seconds, "peakBytes": peak}
    print(json.dumps(result))


if __name__ == "__main__":
    main()
