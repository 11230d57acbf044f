"""Writes test/fixtures/transforms/words.json: steps that turn text into terms."""

from typing import Any

import pandas as pd
from goldens import Case, case, read, write
from sklearn.feature_extraction.text import CountVectorizer, HashingVectorizer, TfidfVectorizer

FIT = """note,stars
The red boat passed the old red mill,1
the café by the mill,2
,3
A red red red rose by the boat,4
"The boat, the mill",5
constructor,6
"""
LATER = """note,stars
red RED café boat,1
,2
!!,3
zzqx,4
the old red mill by the boat,5
"""
WORD = r"\w+"


def on_notes(name: str, options: dict[str, Any], vectorizer: Any) -> Case:
    later = read(LATER)
    vectorizer.fit(read(FIT)["note"].fillna(""))
    matrix = vectorizer.transform(later["note"].fillna("")).toarray().astype(float)
    is_hashed = isinstance(vectorizer, HashingVectorizer)
    terms = range(matrix.shape[1]) if is_hashed else vectorizer.get_feature_names_out()
    expected = pd.DataFrame(matrix, columns=[f"note[{term}]" for term in terms])
    expected["stars"] = later["stars"]
    options = {"columns": ["note"], **options}
    schema = {"note": "string"}
    return case(name, options, expected, fit=FIT, later=LATER, schema=schema, tolerance=1e-14)


def main() -> None:
    shared = [
        ({}, {}),
        ({"minCount": 2}, {"min_df": 2}),
        ({"maxShare": 0.5}, {"max_df": 0.5}),
        ({"maxVocabulary": 2}, {"max_features": 2}),
        ({"tokens": {"ngrams": {"max": 2}}}, {"ngram_range": (1, 2)}),
        (
            {"tokens": {"stripAccents": True, "ownStopWords": ["the"]}},
            {"strip_accents": "unicode", "stop_words": ["the"]},
        ),
    ]
    cases = [
        on_notes(name, ours, peer(token_pattern=WORD, **theirs))
        for name, peer in [("bagOfWords", CountVectorizer), ("tfIdf", TfidfVectorizer)]
        for ours, theirs in shared
    ]
    hashing = {"token_pattern": WORD, "alternate_sign": False, "n_features": 7}
    cases += [
        on_notes("bagOfWords", {"binary": True}, CountVectorizer(token_pattern=WORD, binary=True)),
        on_notes(
            "tfIdf", {"sublinear": True}, TfidfVectorizer(token_pattern=WORD, sublinear_tf=True)
        ),
        on_notes("hashWords", {"buckets": 7}, HashingVectorizer(**hashing)),
        on_notes(
            "hashWords",
            {"buckets": 7, "tokens": {"ngrams": {"min": 2, "max": 3}}},
            HashingVectorizer(**hashing, ngram_range=(2, 3)),
        ),
    ]
    write("words", cases)


if __name__ == "__main__":
    main()
