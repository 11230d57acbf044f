"""Writes test/fixtures/analysis: a table with gaps, and pandas' and SciPy's figures for it."""

import json
import math
from pathlib import Path

import numpy as np
import pandas as pd
import scipy
from scipy import stats

FOLDER = Path(__file__).parent.parent / "fixtures" / "analysis"
ROWS = 120
BINS = 20
NUMBERS = ["price", "age", "grade", "tiny", "huge", "offset"]
CATEGORIES = ["region", "member"]
SHARES = {"p5": 0.05, "p25": 0.25, "p50": 0.5, "p75": 0.75, "p95": 0.95}


def draw_table() -> pd.DataFrame:
    generator = np.random.default_rng(7)
    hidden = generator.normal(size=ROWS)

    def noisy() -> np.ndarray:
        return hidden + generator.normal(size=ROWS)

    seconds = np.round(1.7e9 + 5e6 * noisy()).astype("int64")
    table = pd.DataFrame(
        {
            "price": np.round(np.exp(3 + noisy() / 2), 3),
            "age": pd.array(np.round(45 - 9 * noisy()), dtype="Int64"),
            "grade": pd.array(np.digitize(noisy(), [-1, 0, 1]), dtype="Int64"),
            "tiny": [f"{value:.5f}e-12" for value in noisy()],
            "huge": [f"{value:.5f}e100" for value in noisy()],
            "offset": np.round(1.7e9 + noisy(), 4),
            "seen": pd.to_datetime(seconds, unit="s").strftime("%Y-%m-%dT%H:%M:%SZ"),
            "region": np.array(["east", "north", "west"])[np.digitize(noisy(), [-0.5, 1])],
            "member": np.where(noisy() > 0.4, "true", "false"),
        }
    )
    return table.mask(generator.uniform(size=table.shape) < 0.12)


def read_table(path: Path) -> pd.DataFrame:
    table = pd.read_csv(path, dtype={"member": str})
    since_epoch = pd.to_datetime(table["seen"]) - pd.Timestamp(0, tz="UTC")
    return table.assign(seen=since_epoch / pd.Timedelta(milliseconds=1))


def histogram(values: pd.Series) -> dict[str, list[float]]:
    bins: int | np.ndarray = BINS
    if values.name in ("age", "grade"):
        width = math.ceil((values.max() - values.min() + 1) / BINS)
        bins = np.arange(values.min(), values.max() + width + 1, width)
    counts, edges = np.histogram(values, bins)
    return {"edges": edges.tolist(), "counts": counts.tolist()}


def describe(column: pd.Series) -> dict[str, object]:
    values = column.dropna()
    counts = {
        "valid": len(values),
        "missing": int(column.isna().sum()),
        "distinct": values.nunique(),
    }
    if column.name in CATEGORIES or column.name == "grade":
        labels = values.astype(int) if column.name == "grade" else values
        commonest = labels.value_counts().sort_index().sort_values(ascending=False, kind="stable")
        counts["topValues"] = [{"value": str(key), "count": n} for key, n in commonest.items()]
    if column.name in CATEGORIES:
        return counts
    statistics = {
        "mean": values.mean(),
        "deviation": values.std(),
        "min": values.min(),
        "max": values.max(),
        "quantiles": {name: values.quantile(share) for name, share in SHARES.items()},
        "histogram": histogram(values),
    }
    return {**counts, "statistics": statistics}


def correlation_ratio(categories: pd.Series, numbers: pd.Series) -> float:
    """From the F statistic of a one-way analysis of variance."""
    groups = [group for _, group in (numbers - numbers.mean()).groupby(categories)]
    between = stats.f_oneway(*groups).statistic * (len(groups) - 1)
    return math.sqrt(between / (between + len(numbers) - len(groups)))


def relate(table: pd.DataFrame, name: str, target: str) -> dict[str, object]:
    both = table[[name, target]].dropna()
    column, goal = both[name], both[target]
    if name in CATEGORIES and target != "price":
        measure = "cramersV"
        value = stats.contingency.association(pd.crosstab(column, goal), method="cramer")
    elif name in CATEGORIES:
        measure, value = "correlationRatio", correlation_ratio(column, goal)
    elif target != "price":
        measure, value = "correlationRatio", correlation_ratio(goal, column)
    else:
        measure, value = "pearson", stats.pearsonr(column, goal).statistic
    return {"column": name, "measure": measure, "value": value, "rows": len(both)}


def relations(table: pd.DataFrame, target: str) -> list[dict[str, object]]:
    found = [relate(table, name, target) for name in table if name != target]
    return sorted(found, key=lambda relation: -abs(relation["value"]))


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    draw_table().to_csv(FOLDER / "table.csv", index=False)
    table = read_table(FOLDER / "table.csv")
    numbers = table[NUMBERS]
    present = numbers.notna().astype(int)
    # pandas multiplies two sums of squares, which overflows for the raw huge column.
    standardized = (numbers - numbers.mean()) / numbers.std()
    golden = {
        "peers": {"pandas": pd.__version__, "scipy": scipy.__version__},
        "columns": {name: describe(table[name]) for name in table},
        "correlations": {
            "columns": NUMBERS,
            "values": standardized.corr().to_numpy().tolist(),
            "rows": (present.T @ present).to_numpy().tolist(),
        },
        "relations": {name: relations(table, name) for name in ("price", "region", "grade")},
    }
    (FOLDER / "golden.json").write_text(json.dumps(golden) + "\n")


if __name__ == "__main__":
    main()
