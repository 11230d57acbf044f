"""Trains gensim's Word2Vec in its fastest mode, or scores a file of vectors. One JSON job in."""

import json
import sys
import time

from gensim.models import KeyedVectors, Word2Vec


def spearman(vectors: KeyedVectors, pairs: str) -> float:
    return float(vectors.evaluate_word_pairs(pairs)[1][0])


def run(job: dict) -> dict:
    if "vectors" in job:
        vectors = KeyedVectors.load_word2vec_format(job["vectors"])
        return {"words": len(vectors), "spearman": spearman(vectors, job["pairs"])}
    started = time.perf_counter()
    model = Word2Vec(corpus_file=job["corpus"], **job["settings"])
    seconds = time.perf_counter() - started
    return {
        "seconds": seconds,
        "words": len(model.wv),
        "spearman": spearman(model.wv, job["pairs"]),
    }


if __name__ == "__main__":
    print(json.dumps(run(json.loads(sys.argv[1]))))
