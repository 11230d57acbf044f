"""Downloads a sentence encoder, and prints its path with what ONNX Runtime computes from it."""

import json

import numpy as np
import onnxruntime
from huggingface_hub import hf_hub_download

path = hf_hub_download("Xenova/all-MiniLM-L6-v2", "onnx/model.onnx")
session = onnxruntime.InferenceSession(path)
random = np.random.default_rng(0)


def run(lengths):
    mask = (np.arange(max(lengths)) < np.array(lengths)[:, None]).astype(np.int64)
    feeds = {
        "input_ids": random.integers(1000, 30000, mask.shape) * mask,
        "attention_mask": mask,
        "token_type_ids": random.integers(0, 2, mask.shape),
    }
    [states] = session.run(None, feeds)
    return {
        "feeds": {name: values.tolist() for name, values in feeds.items()},
        "shape": states.shape,
        "values": states.flatten().tolist(),
    }


print(json.dumps({"path": path, "runs": [run([12, 5, 9]), run([3])]}))
