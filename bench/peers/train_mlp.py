"""Trains a multilayer perceptron with PyTorch and prints its throughput as JSON."""

import json
import sys
import time
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import torch
from torch import Tensor, nn


@dataclass(frozen=True)
class Job:
    data: str
    sizes: list[int]
    batch_size: int
    epochs: int
    learning_rate: float
    threads: int


def load_table(path: str) -> tuple[Tensor, Tensor]:
    """Standardised features, and the class indices of the last column."""
    table = np.loadtxt(path, delimiter=",", skiprows=1)
    features = table[:, :-1]
    features = (features - features.mean(axis=0)) / features.std(axis=0)
    return torch.tensor(features, dtype=torch.float32), torch.tensor(table[:, -1]).long()


def build_network(sizes: list[int]) -> nn.Module:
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

    features, labels = load_table(job.data)
    network = build_network(job.sizes)
    optimizer = torch.optim.Adam(network.parameters(), lr=job.learning_rate, fused=True)

    train_epoch(network, optimizer, features, labels, job.batch_size)  # warm-up, not timed
    started = time.perf_counter()
    for _ in range(job.epochs):
        train_epoch(network, optimizer, features, labels, job.batch_size)
    seconds = time.perf_counter() - started

    result = {
        "version": torch.__version__,
        "parameters": sum(parameter.numel() for parameter in network.parameters()),
        "samplesPerSecond": len(labels) * job.epochs / seconds,
    }
    print(json.dumps(result))


if __name__ == "__main__":
    main()
