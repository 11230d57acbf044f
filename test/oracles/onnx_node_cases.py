"""Writes ONNX's own operator tests into the folder given, one folder a case."""

import json
import sys
import warnings
from pathlib import Path

import numpy as np
from onnx import TensorProto, numpy_helper
from onnx.backend.test.case import node


def as_tensor(value):
    """None for a sequence or an optional, whose model must be refused before it is run."""
    if isinstance(value, TensorProto):
        return value
    if isinstance(value, (np.ndarray, np.generic)):
        return numpy_helper.from_array(np.asarray(value))
    return None


def write_case(case, folder):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "model.onnx").write_bytes(case.model.SerializeToString())
    inputs, outputs = case.data_sets[0]
    for role, values in (("input", inputs), ("output", outputs)):
        for index, value in enumerate(values):
            tensor = as_tensor(value)
            if tensor is not None:
                (folder / f"{role}_{index}.pb").write_bytes(tensor.SerializeToString())


def main():
    root = Path(sys.argv[1])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        cases = node.collect_testcases(None)
    for case in cases:
        write_case(case, root / case.name)
    (root / "cases.json").write_text(json.dumps(sorted(case.name for case in cases)))


main()
