"""Calls a server as NVIDIA's client does, and prints what it got as JSON.

Arguments: the server's host and port, the model's name, and its rows as JSON.
"""

import json
import sys

import numpy as np
import tritonclient.http as triton
from numpy.typing import ArrayLike
from tritonclient.utils import InferenceServerException, triton_to_np_dtype

address, model, rows = sys.argv[1], sys.argv[2], json.loads(sys.argv[3])
client = triton.InferenceServerClient(address)
metadata = client.get_model_metadata(model)


def tensor(name: str, datatype: str, values: ArrayLike, binary: bool = True) -> triton.InferInput:
    array = np.array(values, dtype=triton_to_np_dtype(datatype))
    made = triton.InferInput(name, list(array.shape), datatype)
    return made.set_data_from_numpy(array, binary_data=binary)


def predict(binary: bool, **options: object) -> dict:
    inputs = [
        tensor(one["name"], one["datatype"], [row[one["name"]] for row in rows], binary)
        for one in metadata["inputs"]
    ]
    result = client.infer(model, inputs, request_id="7", **options)
    labels = result.as_numpy("prediction")
    return {
        "id": result.get_response()["id"],
        "labels": [label.decode() if isinstance(label, bytes) else label for label in labels],
        "probabilities": result.as_numpy("probabilities").tolist(),
    }


def run_graph() -> list:
    graph = client.get_model_metadata(f"{model}-graph")
    inputs = [
        tensor(one["name"], one["datatype"], np.zeros([3, *one["shape"][1:]]))
        for one in graph["inputs"]
    ]
    result = client.infer(f"{model}-graph", inputs)
    return result.as_numpy(graph["outputs"][0]["name"]).tolist()


def refusal() -> str | None:
    try:
        client.infer(model, [tensor("stranger", "FP32", [1])])
    except InferenceServerException as error:
        return error.message()
    return None


as_json = [triton.InferRequestedOutput(one["name"], False) for one in metadata["outputs"]]
report = {
    "ready": [client.is_server_live(), client.is_server_ready(), client.is_model_ready(model, "1")],
    "strangerIsReady": client.is_model_ready("stranger"),
    "extensions": client.get_server_metadata()["extensions"],
    "answers": [
        predict(binary=True),
        predict(binary=False, outputs=as_json),
        predict(binary=True, request_compression_algorithm="gzip"),
        predict(binary=True, request_compression_algorithm="deflate"),
    ],
    "graph": run_graph(),
    "refusal": refusal(),
}
print(json.dumps(report))
