"""The benchmark's networks in PyTorch, and their training loop."""

from collections.abc import Iterable
from itertools import pairwise

import torch
from protocol import Network
from torch import Tensor, nn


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


class ResidualBlock(nn.Module):
    def __init__(self, inputs: int, filters: int, stride: int) -> None:
        super().__init__()
        self.branch = nn.Sequential(
            normalized_convolution(inputs, filters, 3, stride),
            nn.ReLU(inplace=True),
            normalized_convolution(filters, filters, 3, 1),
        )
        self.shortcut = (
            normalized_convolution(inputs, filters, 1, stride) if stride > 1 else nn.Identity()
        )

    def forward(self, images: Tensor) -> Tensor:
        return self.branch(images).add_(self.shortcut(images)).relu_()


def normalized_convolution(inputs: int, filters: int, kernel: int, stride: int) -> nn.Module:
    convolution = nn.Conv2d(inputs, filters, kernel, stride, kernel // 2, bias=False)
    return nn.Sequential(convolution, nn.BatchNorm2d(filters))


def build_mlp(sizes: list[int]) -> nn.Sequential:
    layers: list[nn.Module] = []
    for inputs, outputs in pairwise(sizes):
        layers += [nn.Linear(inputs, outputs), nn.ReLU(inplace=True)]
    return nn.Sequential(*layers[:-1])


def build_lenet(network: Network) -> nn.Module:
    side, _, channels = network.input
    *filters, units = network.widths
    layers: list[nn.Module] = []
    for inputs, outputs in pairwise([channels, *filters]):
        layers += [nn.Conv2d(inputs, outputs, 5), nn.MaxPool2d(2), nn.ReLU(inplace=True)]
        side = (side - 4) // 2
    head = build_mlp([side * side * filters[-1], units, network.classes])
    return nn.Sequential(*layers, nn.Flatten(), *head)


def build_resnet(network: Network) -> nn.Module:
    first = network.widths[0]
    return nn.Sequential(
        normalized_convolution(network.input[-1], first, 3, 1),
        nn.ReLU(inplace=True),
        ResidualBlock(first, first, 1),
        *(ResidualBlock(inputs, filters, 2) for inputs, filters in pairwise(network.widths)),
        nn.AdaptiveAvgPool2d(1),
        nn.Flatten(),
        nn.Linear(network.widths[-1], network.classes),
    )


def build(network: Network) -> nn.Module:
    if network.kind == "mlp":
        return build_mlp([*network.input, *network.widths, network.classes])
    if network.kind == "lstm":
        return LastOutput(network.input[-1], network.widths[0], network.classes)
    builder = {"lenet": build_lenet, "resnet": build_resnet}[network.kind]
    return builder(network).to(memory_format=torch.channels_last)


def as_input(examples: Tensor) -> Tensor:
    """Images keep their channels last in memory, under PyTorch's order of axes."""
    return examples.permute(0, 3, 1, 2) if examples.ndim == 4 else examples


def learned(model: nn.Module) -> list[nn.Parameter]:
    return [parameter for parameter in model.parameters() if parameter.requires_grad]


def count_parameters(model: nn.Module) -> int:
    return sum(parameter.numel() for parameter in learned(model))


def train_on(
    batches: Iterable[tuple[Tensor, Tensor]], model: nn.Module, optimizer: torch.optim.Optimizer
) -> None:
    for inputs, targets in batches:
        optimizer.zero_grad(set_to_none=True)
        nn.functional.cross_entropy(model(inputs), targets).backward()
        optimizer.step()


def configure(threads: int) -> None:
    # First, so that the worker threads inherit it.
    torch.set_flush_denormal(True)
    torch.set_num_threads(threads)
    torch.manual_seed(1)
