"""Goldens of the transforms that use expressions or times, from pandas."""

import numpy as np
import pandas as pd
from goldens import Case, case, read, write

PEOPLE = """age,balance,land,spare
17,120.5,France,1.5
42,0.25,Spain,2.5
,310.75,France,3.5
65,,Norway,4.5
30,-8.5,,5.5
"""

# Either side of both of Oslo's clock changes, a leap day, and a week that spans two years.
MOMENTS = """id,at
1,2024-03-30T11:00:00Z
2,2024-10-26T23:30:15.250Z
3,2024-02-29T00:00:00Z
4,2020-12-31T23:59:59Z
5,
"""

WRITTEN = """id,at
1,31/03/2024 03:30
2,01/12/2023 00:05
3,
4,31/02/2024 10:00
"""

OSLO = "Europe/Oslo"
CALENDAR_UNITS = ["years", "months", "weeks", "days"]
CLOCK_UNITS = ["hours", "minutes", "seconds", "milliseconds"]


def derived() -> list[Case]:
    table = read(PEOPLE)
    age, balance, land = table["age"], table["balance"], table["land"]

    def derive(expression: str, values: pd.Series, name: str = "new", **more: object) -> Case:
        options = {"name": name, "expression": expression, **more}
        expected = table.assign(**{name: values})
        types = {name: str(more["type"])} if "type" in more else None
        return case("derive", options, expected, fit=PEOPLE, types=types, tolerance=1e-15)

    group = (age >= 18).map({True: "adult", False: "child"})
    return [
        derive("balance / age + 2 * -spare", balance / age + 2 * -table["spare"]),
        derive("log1p(abs(balance))", np.log1p(balance.abs()), name="balance"),
        derive("age * 2 - 1", age * 2 - 1, type="integer"),
        derive("age % 7", age % 7, type="long"),
        derive("max(age, 20)", age.clip(lower=20).astype("Float64"), type="double"),
        derive("lower(land)", land.str.lower(), type="string"),
        derive("lower(land)", land.str.lower(), type="categorical"),
        derive("age > 20 and balance > 1", (age > 20) & (balance > 1)),
        derive("not age > 20 or balance > 1", ~(age > 20) | (balance > 1)),
        derive('land matches "^[FS].+n"', land.str.contains("^[FS].+n")),
        derive("upper(substring(land, 1, -1))", land.str.slice(1, -1).str.upper()),
        derive("coalesce(balance, spare)", balance.fillna(table["spare"])),
        derive('age >= 18 ? "adult" : "child"', group, states=["child", "adult"]),
        case(
            "derive",
            {"name": "land", "expression": "land", "states": ["Spain", "France"]},
            table,
            fit=PEOPLE,
            rejected={3: "unknown-state"},
        ),
    ]


def conditional() -> list[Case]:
    table = read(PEOPLE)
    old = (table["age"] > 40).fillna(False)
    where = {"where": "age > 40"}
    land = table["land"].mask(old, "Other")
    return [
        case(
            "replaceWhere",
            {"column": "land", "value": "Other", **where},
            table.assign(land=land),
            fit=PEOPLE,
        ),
        case(
            "replaceWhere",
            {"column": "age", "value": 0.5, "otherwise": 2, **where},
            table.assign(age=np.where(old, 0.5, 2)),
            fit=PEOPLE,
        ),
        case(
            "replaceWhere",
            {"column": "spare", "value": None, **where},
            table.assign(spare=table["spare"].mask(old)),
            fit=PEOPLE,
        ),
        case(
            "copyWhere",
            {"column": "balance", "from": "spare", **where},
            table.assign(balance=table["balance"].mask(old, table["spare"])),
            fit=PEOPLE,
        ),
    ]


def times() -> list[Case]:
    table = read(MOMENTS)
    utc = pd.to_datetime(table["at"], format="ISO8601", utc=True)
    local = utc.dt.tz_convert(OSLO)
    week = local.dt.isocalendar()
    parts = {
        "year": local.dt.year,
        "quarter": local.dt.quarter,
        "month": local.dt.month,
        "week": week["week"],
        "weekYear": week["year"],
        "day": local.dt.day,
        "dayOfWeek": week["day"],
        "dayOfYear": local.dt.day_of_year,
        "hour": local.dt.hour,
        "minute": local.dt.minute,
        "second": local.dt.second,
        "millisecond": local.dt.microsecond // 1000,
    }
    columns = {f"at[{part}]": values.astype("Int64") for part, values in parts.items()}

    def on_times(name: str, options: dict[str, object], expected: pd.DataFrame) -> Case:
        return case(name, {"column": "at", **options}, expected, fit=MOMENTS, schema={"at": "time"})

    def moved(amount: int, unit: str, values: pd.Series) -> Case:
        options = {"amount": amount, "unit": unit, "zone": OSLO}
        return on_times("addTime", options, table.assign(at=values))

    written = read(WRITTEN)
    naive = pd.to_datetime(written["at"], format="%d/%m/%Y %H:%M", errors="coerce")
    return [
        case(
            "parseTime",
            {"column": "at", "format": "dd/MM/yyyy HH:mm", "zone": OSLO},
            written.assign(at=naive.dt.tz_localize(OSLO)),
            fit=WRITTEN,
            schema={"at": "string"},
            rejected={3: "not-a-time"},
        ),
        case(
            "parseTime",
            {"column": "at"},
            table.assign(at=utc),
            fit=MOMENTS,
            schema={"at": "string"},
        ),
        on_times(
            "formatTime",
            {"format": "EEE d MMM yyyy HH:mm", "zone": OSLO},
            table.assign(at=local.dt.strftime("%a %-d %b %Y %H:%M")),
        ),
        on_times(
            "timeParts",
            {"parts": list(parts), "zone": OSLO},
            table.drop(columns="at").assign(**columns),
        ),
        on_times(
            "timeParts",
            {"parts": ["hour"], "keep": True},
            table.assign(**{"at": utc, "at[hour]": utc.dt.hour.astype("Int64")}),
        ),
        *(moved(1, unit, local + pd.DateOffset(**{unit: 1})) for unit in CALENDAR_UNITS),
        *(moved(24, unit, local + pd.Timedelta(**{unit: 24})) for unit in CLOCK_UNITS),
        moved(-1, "quarters", local - pd.DateOffset(months=3)),
    ]


if __name__ == "__main__":
    write("expressions", derived() + conditional() + times())
