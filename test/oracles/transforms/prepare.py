"""What pandas gives for the steps across rows."""

from collections.abc import Callable
from typing import Any

import pandas as pd
from goldens import Case, case, read, write

ORDERS = """id,customer,region,amount,items
1,10,north,12.5,3
2,9,south,-4.25,1
3,10,north,7.125,2
4,,south,100.5,
5,11,,0.1,2
6,9,north,,5
7,10,south,0.2,3
8,9,south,-4.25,1
9,12,Zuid,0.3,4
10,10,north,12.5,7
11,11,,-30.75,2
12,,évora,,
"""
CUSTOMERS = """customer,region,limit
13,east,5.5
10,north,1.5
,west,9.5
9,south,2.5
10,south,3.5
8,north,4.5
"""
CODED = CUSTOMERS.replace("customer,", "code,", 1)
REPEATS = "a,b\n1,x\n2,y\n1.0,x\n,y\n2,z\n,y\n2,y\n"
DIRTY = "a,b\n1,1\nx,2\n3,y\n,4\n"

VISITS = """user,at,tick,spent
1,2024-03-01T10:00:00Z,-7,1.5
2,2024-03-01T09:10:00Z,3,8.25
1,2024-03-01T10:30:00Z,0,
3,2024-03-01T23:59:00Z,4,3.5
1,2024-03-01T11:00:01Z,2,4.5
2,2024-03-01T09:20:00Z,5,-2.5
1,2024-03-01T15:45:00Z,19,0.25
1,2024-03-01T15:50:00Z,20,4.5
"""

orders = read(ORDERS)
visits = read(VISITS).assign(at=lambda table: pd.to_datetime(table["at"]))
by_user = visits.sort_values("user", kind="stable")


def filters() -> list[Case]:
    large = orders[(orders.amount > 0.15) & orders.region.isin(["north", "south"])]
    dirty = read(DIRTY, {"a": "string", "b": "string"})
    numbers = dirty.apply(pd.to_numeric, errors="coerce")
    invalid = numbers.isna() & dirty.notna()
    doubles = {"a": "double", "b": "double"}
    return [
        case("filter", 'amount > 0.15 and region in ["north", "south"]', large, fit=ORDERS),
        case("dropMissing", {}, orders.dropna(), fit=ORDERS),
        case("dropMissing", {"columns": "region"}, orders.dropna(subset="region"), fit=ORDERS),
        *(
            case("dropInvalid", options, numbers[~bad], fit=DIRTY, schema=doubles, types=doubles)
            for options, bad in [({}, invalid.any(axis=1)), ({"columns": ["a"]}, invalid.a)]
        ),
    ]


def sorts() -> list[Case]:
    orderings = [
        {"region": False},
        {"region": True},
        {"amount": False},
        {"customer": True, "amount": False},
        {"region": False, "amount": True},
    ]
    return [
        case(
            "sort",
            [{"column": name, "descending": True} if down else name for name, down in keys.items()],
            orders.sort_values(
                list(keys), ascending=[not down for down in keys.values()], kind="stable"
            ),
            fit=ORDERS,
        )
        for keys in orderings
    ]


def deduplications() -> list[Case]:
    repeats = read(REPEATS)
    by = ["customer", "region"]
    last = orders.drop_duplicates(by, keep="last")
    return [
        case("deduplicate", {}, repeats.drop_duplicates(), fit=REPEATS),
        case("deduplicate", {"by": "customer"}, orders.drop_duplicates("customer"), fit=ORDERS),
        case("deduplicate", {"by": by, "keep": "last"}, last, fit=ORDERS),
    ]


def grouped(by: list[str]) -> Case:
    groups = orders.groupby(by, dropna=False, sort=True)
    amount, items, region = groups.amount, groups["items"], groups.region
    joined = region.agg(lambda names: "; ".join(names.dropna()) or None)
    results = {
        ("count", "amount"): (amount.count(), "long"),
        ("countDistinct", "amount"): (amount.nunique(), "long"),
        ("countDistinct", "region"): (region.nunique(), "long"),
        ("sum", "amount"): (amount.sum(min_count=1), "double"),
        ("sum", "items"): (items.sum(min_count=1), "long"),
        ("product", "amount"): (amount.prod(min_count=1), "double"),
        ("mean", "amount"): (amount.mean(), "double"),
        ("median", "amount"): (amount.median(), "double"),
        ("median", "items"): (items.median(), "double"),
        ("min", "amount"): (amount.min(), "double"),
        ("max", "items"): (items.max(), "integer"),
        ("range", "amount"): (amount.max() - amount.min(), "double"),
        ("deviation", "amount"): (amount.std(), "double"),
        ("variance", "amount"): (amount.var(), "double"),
        ("first", "amount"): (amount.first(), "double"),
        ("last", "region"): (region.last(), "categorical"),
    }
    named = {f"{op}({column})": result for (op, column), result in results.items()}
    named |= {"count": (groups.size(), "long"), "regions": (joined, "string")}
    reduce = [
        *({"op": op, "column": column} for op, column in results),
        {"op": "count"},
        {"op": "join", "column": "region", "separator": "; ", "as": "regions"},
    ]
    return case(
        "group",
        {"by": by, "reduce": reduce},
        pd.DataFrame({name: values for name, (values, _) in named.items()}).reset_index(),
        fit=ORDERS,
        types={name: kind for name, (_, kind) in named.items()},
        tolerance=1e-14,
    )


def merged(on: list[str], how: str, suffix: str = "_right") -> pd.DataFrame:
    """SQL's join, in the left rows' order. pandas alone would match missing keys."""
    left = orders.assign(left_row=range(len(orders)))
    right = read(CUSTOMERS).pipe(lambda table: table.assign(right_row=range(len(table))))
    left["side"] = left[on].isna().any(axis=1) * 1
    right["side"] = right[on].isna().any(axis=1) * 2
    kind = "outer" if how == "full" else how
    table = left.merge(right, on=[*on, "side"], how=kind, suffixes=("", suffix))
    return table.sort_values(["left_row", "right_row"]).drop(
        columns=["left_row", "right_row", "side"]
    )


def joins() -> list[Case]:
    def one(options: dict[str, Any], expected: pd.DataFrame, **types: str) -> Case:
        files = {"customers.csv": CUSTOMERS, "coded.csv": CODED}
        return case(
            "join",
            {"with": "customers.csv"} | options,
            expected,
            fit=ORDERS,
            files=files,
            types=types,
        )

    renamed = {"with": {"path": "coded.csv"}, "on": "customer", "rightOn": "code", "suffix": "2"}
    as_text = {"on": "customer", "schema": {"customer": "string", "region": "string"}}
    return [
        *(
            one({"on": on, "how": how}, merged(on, how))
            for how in ["inner", "left", "right", "full"]
            for on in [["customer"], ["customer", "region"]]
        ),
        one(renamed, merged(["customer"], "inner", "2")),
        one(as_text, merged(["customer"], "inner"), region_right="string"),
    ]


def sequences() -> list[Case]:
    complete = orders.dropna()
    text = complete.to_csv(index=False)
    arrived = complete.sort_values("customer", kind="stable")
    ordered = complete.sort_values(["customer", "amount"], ascending=[True, False])
    numbered = ordered.assign(t=ordered.groupby("customer").cumcount())
    by_amount = {"column": "amount", "descending": True}
    return [
        case(
            "toSequence",
            {"by": "customer"},
            arrived.assign(step=arrived.groupby("customer").cumcount()),
            fit=text,
        ),
        case(
            "toSequence",
            {"by": "customer", "orderBy": [by_amount], "step": "t"},
            numbered,
            fit=text,
        ),
        case(
            "toSequence",
            {"by": "customer", "sequence": "n"},
            arrived.assign(
                step=arrived.groupby("customer").cumcount(), n=arrived.groupby("customer").ngroup()
            ),
            fit=text,
        ),
        case(
            "fromSequence",
            {"by": "customer", "step": "t"},
            ordered,
            fit=numbered.sort_index().to_csv(index=False),
        ),
    ]


def ranks() -> list[Case]:
    def ranked(name: str, method: str, ascending: bool) -> pd.DataFrame:
        amounts = orders.amount.astype(float)
        places = amounts.rank(method=method, ascending=ascending, na_option="bottom")
        return orders.assign(**{name: places - 1}).sort_values(name, kind="stable")

    shared = {"orderBy": [{"column": "amount", "descending": True}], "as": "n", "ties": "shared"}
    return [
        case("rank", options, ranked(name, method, up), fit=ORDERS, types={name: "long"})
        for options, name, method, up in [
            ({"orderBy": "amount"}, "rank", "first", True),
            (shared, "n", "min", False),
        ]
    ]


def splits() -> list[Case]:
    pauses = by_user.groupby("user")["at"].diff()
    pieces = (pauses.isna() | (pauses > pd.Timedelta("30min"))).cumsum() - 1
    numbered = by_user.assign(visit=pieces, step=pieces.groupby(pieces).cumcount())
    jumps = (visits.tick.diff() > 3).fillna(True).astype(int).cumsum() - 1
    options = {"by": "user", "time": "at", "gap": "30m", "as": "visit", "step": "step"}
    return [
        case("splitSequence", options, numbered, fit=VISITS),
        case(
            "splitSequence", {"time": "tick", "gap": 3}, visits.assign(sequence=jumps), fit=VISITS
        ),
    ]


def reductions_of(windows: list[pd.DataFrame]) -> tuple[list[Case], pd.DataFrame, dict[str, str]]:
    """Every reduction: its options, a row for each window, and the types."""
    functions: dict[str, Callable[[pd.Series], Any]] = {
        "count": pd.Series.count,
        "countDistinct": pd.Series.nunique,
        "sum": pd.Series.sum,
        "product": pd.Series.prod,
        "mean": pd.Series.mean,
        "median": pd.Series.median,
        "min": pd.Series.min,
        "max": pd.Series.max,
        "range": lambda values: values.max() - values.min(),
        "deviation": pd.Series.std,
        "variance": pd.Series.var,
        "first": lambda values: values.iloc[0],
        "last": lambda values: values.iloc[-1],
        "join": lambda values: ";".join(map(str, values)),
    }
    present = [window.spent.dropna().astype(float) for window in windows]
    results = {
        op: [reduce(values) if len(values) or "count" in op else None for values in present]
        for op, reduce in functions.items()
    }
    options = [
        {"op": op, "column": "spent", "as": op} | ({"separator": ";"} if op == "join" else {})
        for op in functions
    ]
    types = {"count": "long", "countDistinct": "long", "join": "string"}
    return options, pd.DataFrame(results), types


def moving_windows() -> list[Case]:
    def one(options: dict[str, Any], table: pd.DataFrame, windows: list[pd.DataFrame]) -> Case:
        reduce, results, types = reductions_of(windows)
        expected = pd.concat([table.reset_index(drop=True), results], axis=1)
        options = options | {"reduce": reduce}
        return case("movingWindow", options, expected, fit=VISITS, types=types, tolerance=1e-14)

    own = [window for _, rows in visits.groupby("user") for window in rows.rolling(3)]
    return [
        one({"by": "user", "size": 3}, by_user, own),
        one({"size": 2}, visits, list(visits.rolling(2))),
    ]


def time_windows() -> list[Case]:
    def one(options: dict[str, Any], heads: pd.DataFrame, windows: list[pd.DataFrame]) -> Case:
        reduce, results, types = reductions_of(windows)
        bounds = {"windowStart": "long", "to": "long"} if options["time"] == "tick" else {}
        return case(
            "reduceWindows",
            options | {"reduce": reduce},
            pd.concat([heads, results], axis=1).pipe(
                lambda table: (
                    table.assign(n=table.groupby("user").cumcount()) if "step" in options else table
                )
            ),
            fit=VISITS,
            types=types | bounds,
            tolerance=1e-14,
        )

    def sliding(size: int, every: int) -> Case:
        ticks = visits.sort_values("tick")
        tried = {
            start: ticks[ticks.tick.between(start, start + size, inclusive="left")]
            for start in range(-10 * every, 30, every)
        }
        filled = {start: rows for start, rows in tried.items() if len(rows)}
        heads = pd.DataFrame({"windowStart": list(filled), "to": [one + size for one in filled]})
        options = {"time": "tick", "size": size, "every": every, "end": "to"}
        return one(options, heads, list(filled.values()))

    hours = [
        (user, start, window)
        for user, rows in visits.groupby("user")
        for start, window in rows.resample("1h", on="at", origin="epoch", offset="15min")
    ]
    hourly = {"by": "user", "time": "at", "size": "1h", "offset": "15m", "keepEmpty": True}
    return [
        one(
            hourly | {"start": "from", "step": "n"},
            pd.DataFrame([hour[:2] for hour in hours], columns=["user", "from"]),
            [window for _, _, window in hours],
        ),
        sliding(7, 3),
        sliding(2, 5),
    ]


def offsets() -> list[Case]:
    groups = by_user.groupby("user")
    ahead = by_user.assign(spent=groups.spent.shift(-2), tick=groups.tick.shift(-2))
    behind = by_user.assign(spent_before=groups.spent.shift(1))[groups.cumcount() >= 1]
    trimmed = {"suffix": "_before", "edge": "trim", "step": "n"}
    return [
        case("offsetSequence", options, expected, fit=VISITS)
        for options, expected in [
            ({"columns": "tick", "offset": 2}, visits.assign(tick=visits.tick.shift(2))),
            ({"by": "user", "columns": ["spent", "tick"], "offset": -2}, ahead),
            (
                {"by": "user", "columns": "spent", "offset": 1} | trimmed,
                behind.assign(n=behind.groupby("user").cumcount()),
            ),
        ]
    ]


def length_filters() -> list[Case]:
    lengths = by_user.groupby("user").user.transform("size")
    return [
        case("filterSequences", {"by": "user"} | limits, by_user[kept], fit=VISITS)
        for limits, kept in [
            ({"minLength": 2}, lengths >= 2),
            ({"minLength": 2, "maxLength": 4}, lengths.between(2, 4)),
            ({"exceptLengths": [2, 4]}, ~lengths.isin([2, 4])),
        ]
    ]


if __name__ == "__main__":
    groups = [grouped(["customer"]), grouped(["region", "customer"])]
    tables = filters() + sorts() + ranks() + deduplications() + groups + joins()
    along = splits() + moving_windows() + time_windows() + offsets() + length_filters()
    write("prepare", tables + sequences() + along)
