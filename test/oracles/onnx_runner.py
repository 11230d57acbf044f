"""Checks ONNX models and runs them under ONNX Runtime.

Reads a JSON list of {"file", "feeds"}, and writes a list of {"outputs"} or {"error"}.
A feed is a nested list, in which a number that JSON lacks is text or null.
"""

import json
import sys

import numpy as np
import onnx
import onnxruntime


def array_for(port, values):
    dtype = onnx.helper.tensor_dtype_to_np_dtype(port.type.tensor_type.elem_type)
    return np.array(values, dtype=dtype)


def run(file, feeds):
    model = onnx.load(file)
    onnx.checker.check_model(model, full_check=True)
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    options.log_severity_level = 4
    session = onnxruntime.InferenceSession(file, options)
    arrays = {port.name: array_for(port, feeds[port.name]) for port in model.graph.input}
    results = zip(model.graph.output, session.run(None, arrays), strict=True)
    return {
        port.name: {"shape": result.shape, "values": [str(one) for one in result.ravel().tolist()]}
        for port, result in results
    }


def attempt(job):
    try:
        return {"outputs": run(job["file"], job["feeds"])}
    except Exception as error:
        return {"error": f"{type(error).__name__}: {error}"}


json.dump([attempt(job) for job in json.load(sys.stdin)], sys.stdout)
