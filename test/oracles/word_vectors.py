"""Writes test/fixtures/word-vectors: generated vectors as gensim saves them, and its answers.

Run: python test/oracles/word_vectors.py
"""

import json
from pathlib import Path

import gensim
import numpy as np
from gensim.models import KeyedVectors

FOLDER = Path(__file__).parent.parent / "fixtures" / "word-vectors"
PAIRS = 25
SIZE = 8

random = np.random.default_rng(9)
# Each "b" word lies at about one offset from its "a" word, so that some analogies come out right.
firsts = random.normal(size=(PAIRS, SIZE))
seconds = firsts + random.normal(size=SIZE) + 0.4 * random.normal(size=(PAIRS, SIZE))
others = ["café", "東京", "1990", "A0", "B1"]
words = [f"{letter}{place}" for letter in "ab" for place in range(PAIRS)] + others
values = np.vstack([firsts, seconds, seconds[: len(others)] + 0.1]).astype(np.float32)
vectors = KeyedVectors(SIZE)
vectors.add_vectors(words, values)

FOLDER.mkdir(exist_ok=True)
vectors.save_word2vec_format(FOLDER / "vectors.txt")
vectors.save_word2vec_format(FOLDER / "vectors.bin", binary=True)

rated = [random.choice([*words, "absent"], 2, replace=False) for _ in range(60)]
lines = [f"{one}\t{other}\t{random.integers(10)}\n" for one, other in rated]
(FOLDER / "pairs.tsv").write_text("# Generated\n" + "".join(lines), encoding="utf-8")

lines = []
for section in ["first", "second"]:
    lines.append(f": {section}\n")
    for _ in range(40):
        one, other = random.choice(PAIRS + 1, 2, replace=False)
        lines.append(f"a{one} b{one} {'aA'[other % 2]}{other} b{other}\n")
(FOLDER / "analogies.txt").write_text("".join(lines), encoding="utf-8")


def scores(*, ignores_case: bool) -> dict[str, float]:
    pearson, spearman, _ = vectors.evaluate_word_pairs(
        FOLDER / "pairs.tsv", case_insensitive=ignores_case
    )
    accuracy, sections = vectors.evaluate_word_analogies(
        FOLDER / "analogies.txt", case_insensitive=ignores_case
    )
    return {
        "pearson": float(pearson[0]),
        "spearman": float(spearman[0]),
        "analogyAccuracy": accuracy,
        "correct": len(sections[-1]["correct"]),
    }


answers = {
    "gensim": gensim.__version__,
    "nearest": vectors.most_similar(["café"], topn=5),
    "analogy": vectors.most_similar(["b3", "a4"], ["a3"], topn=5),
    "similarity": float(vectors.similarity("a1", "東京")),
    "ignoringCase": scores(ignores_case=True),
    "keepingCase": scores(ignores_case=False),
}
(FOLDER / "answers.json").write_text(json.dumps(answers) + "\n", encoding="utf-8")
