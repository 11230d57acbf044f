"""Trains a network with PyTorch and prints its throughput as JSON."""

import json
import sys
import time
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
import torch
from torch import Tensor, nn


@dataclass(frozen=True)
class Job:
    network: str
    data: str
    batch_size: int
    epochs: int
    learning_rate: float
    threads: int
    sizes: list[int] = field(default_factory=list)
    labels: str = ""


def load_table(path: str) -> tuple[Tensor, Tensor]:
    """Standardised features, and the class indices of the last column."""
    table = np.loadtxt(path, delimiter=",", skiprows=1)
    features = table[:, :-1]
    features = (features - features.mean(axis=0)) / features.std(axis=0)
    return torch.tensor(features, dtype=torch.float32), torch.tensor(table[:, -1]).long()


def load_images(images: str, labels: str) -> tuple[Tensor, Tensor]:
    """From IDX files of 28 by 28 pixels."""
    pixels = torch.from_numpy(np.fromfile(images, np.uint8, offset=16)).reshape(-1, 1, 28, 28)
    classes = torch.from_numpy(np.fromfile(labels, np.uint8, offset=8))
    return (pixels / 255).to(memory_format=torch.channels_last), classes.long()


def build_lenet() -> nn.Module:
    layers: list[nn.Module] = []
    for inputs, outputs in pairwise([1, 20, 50]):
        layers += [nn.Conv2d(inputs, outputs, 5), nn.MaxPool2d(2), nn.ReLU(inplace=True)]
    network = nn.Sequential(*layers, nn.Flatten(), *build_mlp([800, 500, 10]))
    return network.to(memory_format=torch.channels_last)


class LastOutput(nn.Module):
    """Classifies a series by an LSTM's last output."""

    def __init__(self, features: int, units: int, classes: int) -> None:
        super().__init__()
        self.lstm = nn.LSTM(features, units, batch_first=True)
        # Lathe has one bias where PyTorch has two.
        self.lstm.bias_hh_l0.requires_grad_(False)
        self.output = nn.Linear(units, classes)

    def forward(self, series: Tensor) -> Tensor:
        _, (last, _) = self.lstm(series)
        return self.output(last[0])


def build_mlp(sizes: list[int]) -> nn.Sequential:
    layers: list[nn.Module] = []
    for inputs, outputs in pairwise(sizes):
        layers += [nn.Linear(inputs, outputs), nn.ReLU(inplace=True)]
    return nn.Sequential(*layers[:-1])


def train_epoch(
    network: nn.Module,
    optimizer: torch.optim.Optimizer,
    features: Tensor,
    labels: Tensor,
    batch_size: int,
) -> None:
    # One gather an epoch, then views: far cheaper than a DataLoader.
    order = torch.randperm(len(labels))
    batches = zip(features[order].split(batch_size), labels[order].split(batch_size), strict=True)
    for inputs, targets in batches:
        optimizer.zero_grad(set_to_none=True)
        nn.functional.cross_entropy(network(inputs), targets).backward()
        optimizer.step()


def main() -> None:
    job = Job(**json.loads(sys.argv[1]))
    # First, so that the worker threads inherit it.
    torch.set_flush_denormal(True)
    torch.set_num_threads(job.threads)
    torch.manual_seed(1)

    if job.network == "lenet":
        features, labels = load_images(job.data, job.labels)
        network = build_lenet()
    elif job.network == "lstm":
        steps, *sizes = job.sizes
        rows, step_labels = load_table(job.data)
        features, labels = rows[:, 2:].reshape(-1, steps, sizes[0]), step_labels[::steps]
        network = LastOutput(*sizes)
    else:
        features, labels = load_table(job.data)
        network = build_mlp(job.sizes)
    learned = [parameter for parameter in network.parameters() if parameter.requires_grad]
    optimizer = torch.optim.Adam(learned, lr=job.learning_rate, fused=True)

    train_epoch(network, optimizer, features, labels, job.batch_size)  # warm-up, not timed
    started = time.perf_counter()
    for _ in range(job.epochs):
        train_epoch(network, optimizer, features, labels, job.batch_size)
    seconds = time.perf_counter() - started

    result = {
        "version": torch.__version__,
        "parameters": sum(parameter.numel() for parameter in learned),
        "samplesPerSecond": len(labels) * job.epochs / seconds,
    }
    print(json.dumps(result))


if __name__ == "__main__":
    main()
