"""Saves small tables in every format, with pandas, pyarrow, openpyxl, lxml and scikit-learn."""

import datetime as dt
from decimal import Decimal
from pathlib import Path

import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from sklearn.datasets import dump_svmlight_file

ROOT = Path(__file__).resolve().parents[2]
OUT = ROOT / "test" / "fixtures" / "formats"


def save_penguins() -> None:
    frame = pd.read_csv(ROOT / "datasets" / "penguins.csv").iloc[3::11].reset_index(drop=True)
    frame.to_csv(OUT / "penguins.csv", index=False)
    for orient in ("records", "columns", "index"):
        frame.to_json(OUT / f"penguins-{orient}.json", orient=orient)
    for orient in ("split", "table"):
        frame.to_json(OUT / f"penguins-{orient}.json", orient=orient, index=False)
    frame.to_json(OUT / "penguins.jsonl", orient="records", lines=True)
    frame.to_xml(OUT / "penguins.xml", index=False)
    frame.to_xml(OUT / "penguins-attributes.xml", index=False, attr_cols=list(frame.columns))
    frame.to_excel(OUT / "penguins.xlsx", index=False)
    for codec in ("snappy", "gzip", "zstd", "brotli", "lz4"):
        frame.to_parquet(OUT / f"penguins-{codec}.parquet", compression=codec, row_group_size=20)

    with pd.ExcelWriter(OUT / "penguins-report.xlsx") as book:
        pd.DataFrame({"Read the next sheet": []}).to_excel(book, sheet_name="Notes", index=False)
        frame.to_excel(book, sheet_name="Birds", index=False, startrow=3, startcol=1)
        sheet = book.sheets["Birds"]
        sheet["A1"] = "Penguins of the Palmer Archipelago"
        sheet.insert_rows(10)
        sheet.insert_cols(4)


def save_parquet_types() -> None:
    moment = dt.datetime(2024, 2, 29, 13, 5, 7, 123456)
    columns = {
        "id": pa.array([9007199254740993, None], pa.int64()),
        "price": pa.array([Decimal("12345678901234567890.12"), Decimal("-0.05")]),
        "ratio": pa.array([39.1, float("nan")], pa.float32()),
        "paid": pa.array([True, False]),
        "day": pa.array([moment.date(), None]),
        "local": pa.array([moment, None]),
        "utc": pa.array([moment, None], pa.timestamp("us", "UTC")),
        "clock": pa.array([moment.time(), None]),
        "kind": pa.array(["猫", "café"]).dictionary_encode(),
        "__index_level_0__": pa.array([4, 7]),
    }
    pq.write_table(pa.table(columns), OUT / "types.parquet")
    nested = {"bill": [{"length": 39.1}, None], "tags": [["a"], ["b", "c"]]}
    pq.write_table(pa.table(nested), OUT / "nested.parquet")


def save_workbook_types() -> None:
    book = openpyxl.Workbook()
    sheet = book.worksheets[0]
    sheet.append(["code", "day", "moment", "clock", "paid", "ratio"])
    moment = dt.datetime(2024, 2, 29, 13, 5, 7)
    sheet.append(["007", moment.date(), moment, moment.time(), True, 39.1])
    sheet.append(["a & b", None, None, None, False, "#DIV/0!"])
    sheet.append(["x", None, None, None, False, "=1+1"])
    book.save(OUT / "types.xlsx")


def save_totals() -> None:
    book = openpyxl.Workbook()
    sheet = book.worksheets[0]
    sheet.append(["species", "count"])
    for row in range(20):
        sheet.append([["Adelie", "Gentoo"][row % 2], row % 7])
    sheet.append(["Total", 57])
    book.save(OUT / "totals.xlsx")


def save_svmlight() -> None:
    features = [[0.5, 0, 0], [0, 0, -2e-7], [0, 0, 0]]
    dump_svmlight_file(
        features, [1, -1, 1], str(OUT / "sparse.svm"), query_id=[7, 7, 8], comment="three rows"
    )


if __name__ == "__main__":
    OUT.mkdir(exist_ok=True)
    save_penguins()
    save_parquet_types()
    save_workbook_types()
    save_totals()
    save_svmlight()
