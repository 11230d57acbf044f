"""Prints as JSON the words and values that gensim reads from each file.

Run: python test/oracles/gensim_reader.py FILE...
"""

import json
import sys

from gensim.models import KeyedVectors


def read(path: str) -> dict[str, list]:
    vectors = KeyedVectors.load_word2vec_format(
        path, binary=".bin" in path, no_header=path.endswith(".glove")
    )
    return {"words": vectors.index_to_key, "values": vectors.vectors.ravel().tolist()}


json.dump([read(path) for path in sys.argv[1:]], sys.stdout)
