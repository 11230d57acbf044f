"""torchvision's networks, for inference. Their weights are random, which changes no time."""

import torch
from protocol import Job
from torch import Tensor, nn


def build_from_zoo(job: Job) -> tuple[nn.Module, Tensor]:
    # Imported here, so that other jobs do not wait for it.
    import torchvision

    model = nn.Sequential(torchvision.models.get_model(job["model"]), nn.Softmax(dim=1)).eval()
    return model, torch.randn(job["batchSize"], 3, 224, 224)
