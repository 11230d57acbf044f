"""Inference in ONNX Runtime, on the networks that PyTorch exports."""

import io
import warnings

import onnxruntime
import torch
from protocol import Job, Network, Work, serve, thread_count
from torch import nn
from torch_networks import as_input, build, count_parameters
from zoo_networks import build_from_zoo


def prepare_inference(job: Job) -> Work:
    network = Network.of(job)
    model = nn.Sequential(build(network), nn.Softmax(dim=1)).eval()
    inputs = as_input(torch.randn(network.batch_size, *network.input)).contiguous()
    return run_exported(model, inputs)


def run_exported(model: nn.Module, inputs: torch.Tensor) -> Work:
    exported = io.BytesIO()
    # The tracing exporter keeps an LSTM as one operator. A fixed batch size lets the runtime plan.
    with warnings.catch_warnings(action="ignore"):
        torch.onnx.export(model, (inputs,), exported, input_names=["input"], dynamo=False)

    options = onnxruntime.SessionOptions()
    options.graph_optimization_level = onnxruntime.GraphOptimizationLevel.ORT_ENABLE_ALL
    options.intra_op_num_threads = thread_count()
    session = onnxruntime.InferenceSession(exported.getvalue(), options, ["CPUExecutionProvider"])
    feed = {"input": inputs.numpy()}
    outputs = [output.name for output in session.get_outputs()]
    return Work(lambda: session.run(outputs, feed), len(inputs), count_parameters(model))


def prepare_zoo(job: Job) -> Work:
    return run_exported(*build_from_zoo(job))


if __name__ == "__main__":
    # PyTorch only exports here, and needs no threads of its own.
    torch.set_num_threads(1)
    serve(onnxruntime.__version__, {"infer": prepare_inference, "inferZoo": prepare_zoo})
