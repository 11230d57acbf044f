"""Times scikit-learn's k-means or t-SNE, and scores its result and Lathe's in one way."""

import json
import sys
import time
from pathlib import Path

import numpy as np
import sklearn
from scipy.sparse import csr_matrix
from sklearn.cluster import KMeans
from sklearn.manifold import TSNE, trustworthiness


def read_points(folder: Path, shape: tuple[int, int]) -> np.ndarray | csr_matrix:
    values = np.fromfile(folder / "values", np.float32)
    if not (folder / "offsets").exists():
        return values.reshape(shape)
    columns, offsets = (np.fromfile(folder / name, np.int32) for name in ("columns", "offsets"))
    return csr_matrix((values, columns, offsets), shape)


def inertia(points: np.ndarray | csr_matrix, labels: np.ndarray) -> float:
    total = 0.0
    for label in np.unique(labels):
        members = csr_matrix(points[labels == label], dtype=np.float64)
        sums = np.asarray(members.sum(axis=0))
        total += np.square(members.data).sum() - np.square(sums).sum() / members.shape[0]
    return float(total)


def main() -> None:
    job = json.loads(sys.argv[1])
    folder = Path(job["folder"])
    points = read_points(folder, (job["rows"], job["width"]))
    started = time.perf_counter()
    if job["method"] == "k-means":
        model = KMeans(job["clusters"], n_init=job["restarts"], random_state=0)
        theirs = model.fit_predict(points)
        seconds = time.perf_counter() - started
        ours = np.fromfile(folder / "result", np.int32)
        scores = [inertia(points, labels) for labels in (ours, theirs)]
    else:
        theirs = TSNE(random_state=0, n_jobs=-1).fit_transform(points)
        seconds = time.perf_counter() - started
        ours = np.fromfile(folder / "result", np.float32).reshape(-1, 2)
        scores = [float(trustworthiness(points, one, n_neighbors=10)) for one in (ours, theirs)]
    print(json.dumps({"version": sklearn.__version__, "seconds": seconds, "scores": scores}))


if __name__ == "__main__":
    main()
