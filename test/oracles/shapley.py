"""Writes test/fixtures/shapley.json with exact Shapley values from the shap package.

Run: python test/oracles/shapley.py
"""

import json
from pathlib import Path
from typing import Any

import numpy as np
import shap

REFERENCE_ROWS = 16


def make_case(name: str, columns: int, curve: float, generator: np.random.Generator) -> Any:
    """The model is x·linear + x·pairs·x + curve * tanh(x·linear)."""
    linear = generator.normal(size=columns).round(2)
    pairs = (generator.normal(size=(columns, columns)) / columns).round(2)
    references = generator.normal(size=(REFERENCE_ROWS, columns)).round(2)
    rows = generator.normal(size=(3, columns)).round(2)

    def model(x: np.ndarray) -> np.ndarray:
        return x @ linear + ((x @ pairs) * x).sum(axis=1) + curve * np.tanh(x @ linear)

    explanation = shap.explainers.Exact(model, shap.maskers.Independent(references))(rows)
    return {
        "name": name,
        "linear": linear.tolist(),
        "pairs": pairs.tolist(),
        "curve": curve,
        "references": references.tolist(),
        "rows": rows.tolist(),
        "baseline": float(explanation.base_values[0]),
        "contributions": explanation.values.tolist(),
    }


def main() -> None:
    generator = np.random.default_rng(0)
    cases = [
        make_case("few columns", 5, 3, generator),
        make_case("pairwise effects", 10, 0, generator),
        make_case("higher effects", 10, 3, generator),
    ]
    path = Path(__file__).parent.parent / "fixtures" / "shapley.json"
    path.write_text(json.dumps({"shap": shap.__version__, "cases": cases}) + "\n")


if __name__ == "__main__":
    main()
