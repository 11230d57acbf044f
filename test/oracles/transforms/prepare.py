"""What pandas gives for the steps across rows."""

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

orders = read(ORDERS)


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
            "fromSequence",
            {"by": "customer", "step": "t"},
            ordered,
            fit=numbered.sort_index().to_csv(index=False),
        ),
    ]


if __name__ == "__main__":
    groups = [grouped(["customer"]), grouped(["region", "customer"])]
    write("prepare", filters() + sorts() + deduplications() + groups + joins() + sequences())
