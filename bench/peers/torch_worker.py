"""Training, inference and matrix products in eager PyTorch."""

import torch
from protocol import Job, Network, Work, serve, thread_count
from torch import Tensor
from torch_networks import as_input, build, configure, count_parameters, learned, train_on
from zoo_networks import build_from_zoo


def prepare_training(job: Job) -> Work:
    network = Network.of(job)
    rows = job["batches"] * network.batch_size
    features = torch.randn(rows, *network.input)
    labels = torch.arange(rows) % network.classes
    model = build(network)
    optimizer = torch.optim.Adam(learned(model), lr=job["learningRate"], fused=True)

    def train_epoch() -> None:
        # One gather an epoch, then views: far cheaper than a DataLoader.
        order = torch.randperm(rows)
        inputs = as_input(features[order]).split(network.batch_size)
        targets = labels[order].split(network.batch_size)
        train_on(zip(inputs, targets, strict=True), model, optimizer)

    return Work(train_epoch, rows, count_parameters(model))


def prepare_zoo(job: Job) -> Work:
    model, images = build_from_zoo(job)
    model = model.to(memory_format=torch.channels_last)
    images = images.contiguous(memory_format=torch.channels_last)
    infer = torch.inference_mode()(lambda: model(images))
    return Work(infer, len(images), count_parameters(model))


def operand(rows: int, columns: int, form: str) -> Tensor:
    return torch.randn(columns, rows).T if form == "t" else torch.randn(rows, columns)


def prepare_gemm(job: Job) -> Work:
    rows, depth, columns = job["rows"], job["depth"], job["columns"]
    left = operand(rows, depth, job["form"][0])
    right = operand(depth, columns, job["form"][1])
    product = torch.empty(rows, columns)
    gigaflop = 2 * rows * depth * columns / 1e9
    return Work(lambda: torch.mm(left, right, out=product), gigaflop, product.numel())


if __name__ == "__main__":
    configure(thread_count())
    serve(
        torch.__version__,
        {"train": prepare_training, "gemm": prepare_gemm, "inferZoo": prepare_zoo},
    )
