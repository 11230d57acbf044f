"""Runs graphs on ONNX Runtime that ONNX's own tests leave out: old opsets and open sizes."""

import base64
import json
from pathlib import Path

import numpy as np
import onnxruntime
from onnx import TensorProto, helper, numpy_helper

OUT = Path(__file__).parent.parent / "fixtures" / "onnx" / "small-graphs.json"
SIZES = {"batch": 2, "time": 5}
END = 2**63 - 1
random = np.random.default_rng(0)


def floats(*shape):
    return random.normal(size=shape).round(2).astype(np.float32)


def ints(*values):
    return np.array(values, np.int64)


def scales(*values):
    return np.array([1, 1, *values], np.float32)


def recurrent(gates, directions):
    rows = 2 * gates
    weights = [floats(directions, rows, 3), floats(directions, rows, 2)]
    return [*weights, floats(directions, 2 * rows), np.int32([4, 2]), floats(directions, 2, 2)]


IMAGE = ("batch", 2, 4, 5)
SERIES = ("batch", 2, "time")
STEPS = ("time", 2, 3)
POOL = {"kernel_shape": [3, 2], "strides": [2, 2], "pads": [1, 0, 1, 0], "ceil_mode": 1}
BOTH_WAYS = {"direction": "bidirectional", "hidden_size": 2}

# Each has the operator, the opset, the shape of its first input, its others and its attributes.
CASES = {
    "flattening softmax": ("Softmax", 11, SERIES, [], {"axis": 1}),
    "clip by attributes": ("Clip", 9, SERIES, [], {"min": -0.5}),
    "pad by attributes": ("Pad", 9, IMAGE, [], {"pads": [0, 0, 1, -1, 0, 0, 0, 2], "value": 3.0}),
    "slice by attributes": ("Slice", 9, IMAGE, [], {"starts": [1], "ends": [-1], "axes": [3]}),
    "upsample": ("Upsample", 9, IMAGE, [scales(1.5, 2)], {"mode": "linear"}),
    "old resize up": ("Resize", 10, IMAGE, [scales(1.5, 1.4)], {}),
    "old resize down": ("Resize", 10, IMAGE, [scales(0.75, 0.6)], {}),
    "corners by scales": (
        "Resize",
        13,
        IMAGE,
        [None, scales(1.7, 0.7)],
        {"mode": "linear", "coordinate_transformation_mode": "align_corners"},
    ),
    "mean pool rounding up": ("AveragePool", 19, IMAGE, [], POOL),
    "mean pool with padding": ("AveragePool", 19, IMAGE, [], {**POOL, "count_include_pad": 1}),
    "same upper": (
        "Conv",
        11,
        ("batch", 2, 4),
        [floats(2, 2, 3)],
        {"auto_pad": "SAME_UPPER", "strides": [2]},
    ),
    "same lower": (
        "Conv",
        11,
        ("batch", 2, 4),
        [floats(2, 2, 3)],
        {"auto_pad": "SAME_LOWER", "strides": [2]},
    ),
    "causal convolution": (
        "Conv",
        11,
        SERIES,
        [floats(4, 1, 3), floats(4)],
        {"pads": [4, 0], "dilations": [2], "group": 2},
    ),
    "transposed in groups": (
        "ConvTranspose",
        11,
        ("batch", 4, 3),
        [floats(4, 3, 3), floats(6)],
        {"strides": [2], "group": 2, "auto_pad": "SAME_LOWER"},
    ),
    "open max pool": ("MaxPool", 12, SERIES, [], {"kernel_shape": [3], "pads": [1, 1]}),
    "open mean pool": ("AveragePool", 11, SERIES, [], {"kernel_shape": [3], "pads": [1, 1]}),
    "last steps": ("Slice", 13, SERIES, [ints(-2), ints(END), ints(2)], {}),
    "inner steps": ("Slice", 13, SERIES, [ints(-4), ints(-1), ints(2)], {}),
    "first steps": ("Slice", 13, SERIES, [ints(1), ints(3), ints(2)], {}),
    "reversed steps": ("Slice", 13, SERIES, [ints(-1), ints(-END), ints(2), ints(-1)], {}),
    "last largest step": ("ArgMax", 13, SERIES, [], {"axis": 2, "select_last_index": 1}),
    "tiled steps": ("Tile", 13, SERIES, [ints(2, 1, 2)], {}),
    "LSTM with lengths": (
        "LSTM",
        14,
        STEPS,
        [*recurrent(4, 2), floats(2, 2, 2), floats(2, 6)],
        BOTH_WAYS,
    ),
    "GRU with lengths": (
        "GRU",
        14,
        STEPS,
        recurrent(3, 2),
        {**BOTH_WAYS, "linear_before_reset": 1},
    ),
    "GRU that resets first": ("GRU", 14, (5, 2, 3), recurrent(3, 2), BOTH_WAYS),
    "RNN with two activations": (
        "RNN",
        14,
        STEPS,
        recurrent(1, 2),
        {**BOTH_WAYS, "activations": ["Relu", "Tanh"]},
    ),
}
OUTPUT_COUNTS = {"LSTM": 3, "GRU": 2, "RNN": 2}


def listed(array):
    return {"shape": list(array.shape), "values": [float(f"{each:.7g}") for each in array.flat]}


def record(operator, opset, shape, others, attributes):
    names = ["" if other is None else f"w{at}" for at, other in enumerate(others)]
    outputs = [f"y{at}" for at in range(OUTPUT_COUNTS.get(operator, 1))]
    graph = helper.make_graph(
        [helper.make_node(operator, ["x", *names], outputs, **attributes)],
        "case",
        [helper.make_tensor_value_info("x", TensorProto.FLOAT, shape)],
        [helper.make_empty_tensor_value_info(name) for name in outputs],
        [numpy_helper.from_array(v, name) for name, v in zip(names, others, strict=True) if name],
    )
    model = helper.make_model(graph, opset_imports=[helper.make_opsetid("", opset)], ir_version=8)
    content = model.SerializeToString()
    x = floats(*[SIZES.get(size, size) for size in shape])
    results = onnxruntime.InferenceSession(content).run(None, {"x": x})
    return {
        "model": base64.b64encode(content).decode(),
        "inputs": [listed(x)],
        "outputs": [listed(result) for result in results],
    }


OUT.write_text(json.dumps({name: record(*case) for name, case in CASES.items()}) + "\n")
