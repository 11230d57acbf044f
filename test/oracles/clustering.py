"""Writes test/fixtures/clustering.json: overlapping blobs, and scikit-learn's figures."""

import json
from pathlib import Path

import sklearn
from sklearn.cluster import KMeans
from sklearn.datasets import make_blobs
from sklearn.manifold import TSNE, trustworthiness
from sklearn.metrics import silhouette_score

points, _ = make_blobs(240, 8, centers=6, cluster_std=3.5, random_state=3)
points = points.round(1)
model = KMeans(6, n_init=20, random_state=0).fit(points)
places = TSNE(random_state=0).fit_transform(points)
golden = {
    "version": sklearn.__version__,
    "width": points.shape[1],
    "values": points.ravel().tolist(),
    "labels": model.labels_.tolist(),
    "inertia": model.inertia_,
    "silhouette": {
        metric: silhouette_score(points, model.labels_, metric=metric)
        for metric in ("euclidean", "cosine")
    },
    "places": places.astype(float).round(4).ravel().tolist(),
    "trustworthiness": trustworthiness(points, places, n_neighbors=10),
}
path = Path(__file__).parent.parent / "fixtures" / "clustering.json"
path.write_text(json.dumps(golden, separators=(",", ":")) + "\n")
