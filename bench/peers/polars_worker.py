"""A CSV file to a float32 matrix, with polars."""

import os

import numpy as np
import polars as pl
from protocol import Job, Work, serve


def prepare_loading(job: Job) -> Work:
    header = pl.scan_csv(job["path"]).collect_schema().names()
    kept = [name for name in header if name not in job["dropped"]]
    types = {name: pl.Categorical if name in job["categories"] else pl.Float32 for name in kept}

    def load() -> np.ndarray:
        table = pl.read_csv(job["path"], columns=kept, schema_overrides=types)
        if job["categories"]:
            table = table.to_dummies(job["categories"])
        return table.cast(pl.Float32).to_numpy()

    return Work(load, os.path.getsize(job["path"]) / 1e6, len(load()))


if __name__ == "__main__":
    serve(pl.__version__, {"load": prepare_loading})
