"""A CSV file to a float32 matrix, with pandas."""

import os

import numpy as np
import pandas as pd
from protocol import Job, Work, serve


def prepare_loading(job: Job) -> Work:
    def load() -> np.ndarray:
        table = pd.read_csv(
            job["path"],
            usecols=lambda name: name not in job["dropped"],
            dtype=dict.fromkeys(job["categories"], "category"),
        )
        return pd.get_dummies(table, columns=job["categories"]).to_numpy(np.float32)

    return Work(load, os.path.getsize(job["path"]) / 1e6, len(load()))


if __name__ == "__main__":
    serve(pd.__version__, {"load": prepare_loading})
