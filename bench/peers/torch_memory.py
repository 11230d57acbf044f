"""Trains for one epoch on MNIST, scores the test images, and prints the peak memory as JSON."""

import gzip
import json
import resource
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import torch
from protocol import Network
from torch import Tensor
from torch_networks import as_input, build, configure, count_parameters, learned, train_on


def read_bytes(path: Path, header_bytes: int) -> np.ndarray:
    with gzip.open(path) as file:
        return np.frombuffer(file.read(), np.uint8, offset=header_bytes)


def batches(folder: Path, split: str, network: Network) -> Iterator[tuple[Tensor, Tensor]]:
    """The pixels stay bytes until their batch is due, which takes the least memory."""
    images = read_bytes(folder / f"{split}-images-idx3-ubyte.gz", 16).reshape(-1, *network.input)
    labels = read_bytes(folder / f"{split}-labels-idx1-ubyte.gz", 8)
    for chosen in torch.randperm(len(labels)).split(network.batch_size):
        pixels = torch.from_numpy(images[chosen.numpy()])
        yield as_input(pixels / 255), torch.from_numpy(labels[chosen.numpy()]).long()


def peak_bytes() -> int:
    if sys.platform == "linux":
        # There, ru_maxrss starts at the size of the parent process.
        words = Path("/proc/self/status").read_text().split()
        return int(words[words.index("VmHWM:") + 1]) * 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def main() -> None:
    job = json.loads(sys.argv[1])
    configure(job["threads"])
    network, folder = Network.of(job), Path(job["folder"])
    model = build(network)
    optimizer = torch.optim.Adam(learned(model), lr=job["learningRate"], fused=True)
    train_on(batches(folder, "train", network), model, optimizer)
    with torch.inference_mode():
        for images, _ in batches(folder, "t10k", network):
            model(images)
    result = {"version": torch.__version__, "parameters": count_parameters(model)}
    print(json.dumps({**result, "peakBytes": peak_bytes()}))


if __name__ == "__main__":
    main()
