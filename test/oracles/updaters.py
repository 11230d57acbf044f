"""Writes test/fixtures/updaters.json: PyTorch's optimizers, schedulers and gradient clipping.

Run: python test/oracles/updaters.py
"""

import json
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import torch
from torch import Tensor, optim
from torch.nn.utils import clip_grad_norm_, clip_grad_value_
from torch.optim import lr_scheduler as schedulers

STEPS = 10
TIMES = 20
Json = dict[str, Any]
Maker = Callable[..., Any]

ADAM = {"learningRate": 0.1, "beta1": 0.7, "beta2": 0.6, "epsilon": 0.01}
TORCH_ADAM: Json = {"lr": 0.1, "betas": (0.7, 0.6), "eps": 0.01}

# Each updater with its defaults, and with every option changed.
UPDATERS: list[tuple[str, Json, Maker]] = [
    ("sgd", {}, partial(optim.SGD, lr=0.01)),
    ("sgd", {"learningRate": 0.1, "momentum": 0.8}, partial(optim.SGD, lr=0.1, momentum=0.8)),
    ("nesterov", {}, partial(optim.SGD, lr=0.01, momentum=0.9, nesterov=True)),
    (
        "nesterov",
        {"learningRate": 0.1, "momentum": 0.5},
        partial(optim.SGD, lr=0.1, momentum=0.5, nesterov=True),
    ),
    ("adam", {}, optim.Adam),
    ("adam", ADAM, partial(optim.Adam, **TORCH_ADAM)),
    ("adamW", {}, optim.AdamW),
    ("adamW", {**ADAM, "weightDecay": 0.3}, partial(optim.AdamW, **TORCH_ADAM, weight_decay=0.3)),
    ("adaMax", {}, optim.Adamax),
    ("adaMax", ADAM, partial(optim.Adamax, **TORCH_ADAM)),
    ("nadam", {}, optim.NAdam),
    ("nadam", {**ADAM, "momentumDecay": 2}, partial(optim.NAdam, **TORCH_ADAM, momentum_decay=2)),
    ("amsGrad", {}, partial(optim.Adam, amsgrad=True)),
    ("amsGrad", ADAM, partial(optim.Adam, **TORCH_ADAM, amsgrad=True)),
    ("adaGrad", {}, optim.Adagrad),
    ("adaGrad", {"learningRate": 0.2, "epsilon": 0.1}, partial(optim.Adagrad, lr=0.2, eps=0.1)),
    ("adaDelta", {}, optim.Adadelta),
    (
        "adaDelta",
        {"learningRate": 0.5, "rho": 0.6, "epsilon": 0.01},
        partial(optim.Adadelta, lr=0.5, rho=0.6, eps=0.01),
    ),
    ("rmsProp", {}, optim.RMSprop),
    (
        "rmsProp",
        {"learningRate": 0.05, "alpha": 0.7, "epsilon": 0.01, "momentum": 0.6},
        partial(optim.RMSprop, lr=0.05, alpha=0.7, eps=0.01, momentum=0.6),
    ),
]


def warm_cosine(optimizer: optim.Optimizer) -> schedulers.ChainedScheduler:
    rise = schedulers.LinearLR(optimizer, 0.2, total_iters=5)
    return schedulers.ChainedScheduler([rise, schedulers.CosineAnnealingLR(optimizer, TIMES)])


CYCLIC = partial(schedulers.CyclicLR, base_lr=0.2, max_lr=1, step_size_up=3, cycle_momentum=False)
ONE_CYCLE = partial(schedulers.OneCycleLR, max_lr=1, total_steps=TIMES, cycle_momentum=False)

SCHEDULES: list[tuple[list[Json], Maker]] = [
    ([{"step": {"every": 3, "factor": 0.5}}], partial(schedulers.StepLR, step_size=3, gamma=0.5)),
    ([{"exponential": {"factor": 0.8}}], partial(schedulers.ExponentialLR, gamma=0.8)),
    (
        [{"polynomial": {"power": 2, "length": 12}}],
        partial(schedulers.PolynomialLR, total_iters=12, power=2),
    ),
    (
        [{"map": {"factors": {"11": 0.25, "2": 0.5}}}],
        partial(schedulers.MultiStepLR, milestones=[2, 11], gamma=0.5),
    ),
    ([{"cosine": {"end": 0.1}}], partial(schedulers.CosineAnnealingLR, T_max=TIMES, eta_min=0.1)),
    (
        [{"warmUp": {"length": 6, "start": 0.1}}],
        partial(schedulers.LinearLR, start_factor=0.1, total_iters=6),
    ),
    ([{"warmUp": {"length": 5, "start": 0.2}}, {"cosine": {}}], warm_cosine),
    ([{"cyclic": {"period": 6, "start": 0.2}}], CYCLIC),
    ([{"cyclic": {"period": 6, "start": 0.2, "decay": 0.5}}], partial(CYCLIC, mode="triangular2")),
    ([{"oneCycle": {}}], ONE_CYCLE),
    (
        [{"oneCycle": {"rise": 0.42, "start": 0.1, "end": 0.05}}],
        partial(ONE_CYCLE, pct_start=0.42, div_factor=10, final_div_factor=2),
    ),
]


def listed(tensor: Tensor) -> list[float]:
    return [float(f"{value:.9g}") for value in tensor.detach().flatten().tolist()]


def follow(make: Maker, initial: Tensor, gradients: Tensor) -> list[list[float]]:
    parameter = initial.clone().requires_grad_()
    optimizer = make([parameter])
    path = []
    for gradient in gradients:
        parameter.grad = gradient.clone()
        optimizer.step()
        path.append(listed(parameter))
    return path


def unit_optimizer() -> optim.Optimizer:
    return optim.SGD([torch.zeros(1, requires_grad=True)], lr=1)


def rates(make: Maker) -> list[float]:
    optimizer = unit_optimizer()
    scheduler = make(optimizer)
    found = [optimizer.param_groups[0]["lr"]]
    for _ in range(TIMES - 1):
        optimizer.step()
        scheduler.step()
        found.append(optimizer.param_groups[0]["lr"])
    return found


def plateau() -> Json:
    losses = [5, 4, 3.9, 3.8, 4, 4, 4, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2]
    optimizer = unit_optimizer()
    scheduler = schedulers.ReduceLROnPlateau(
        optimizer, factor=0.5, patience=1, threshold=0.1, cooldown=2, min_lr=0.1
    )
    found = [1.0]
    for loss in losses:
        scheduler.step(loss)
        found.append(optimizer.param_groups[0]["lr"])
    options = {"factor": 0.5, "patience": 1, "threshold": 0.1, "cooldown": 2, "least": 0.1}
    return {"options": options, "losses": losses, "rates": found}


def renormalize(parameters: list[Tensor]) -> None:
    norm = torch.cat([parameter.grad for parameter in parameters]).norm()
    for parameter in parameters:
        parameter.grad /= norm


def normalizations() -> Json:
    scales = {"a.weight": 2, "a.bias": 0.2, "b.weight": 0.1, "b.bias": 0.1}
    gradients = {name: torch.randn(4) * scale for name, scale in scales.items()}
    by_layer = [["a.weight", "a.bias"], ["b.weight", "b.bias"]]
    apart = [[name] for name in scales]
    rules: list[tuple[Json, list[list[str]], Maker]] = [
        ({"renormalizeL2PerLayer": {}}, by_layer, renormalize),
        ({"renormalizeL2PerParameterType": {}}, apart, renormalize),
        ({"clipByValue": 0.15}, apart, partial(clip_grad_value_, clip_value=0.15)),
        ({"clipL2PerLayer": 0.8}, by_layer, partial(clip_grad_norm_, max_norm=0.8)),
        ({"clipL2PerParameterType": 0.8}, apart, partial(clip_grad_norm_, max_norm=0.8)),
    ]
    cases = []
    for choice, scopes, apply in rules:
        parameters = {name: torch.zeros(4) for name in scales}
        for name, parameter in parameters.items():
            parameter.grad = gradients[name].clone()
        for scope in scopes:
            apply([parameters[name] for name in scope])
        result = {name: listed(parameter.grad) for name, parameter in parameters.items()}
        cases.append({"choice": choice, "result": result})
    return {"gradients": {name: listed(value) for name, value in gradients.items()}, "cases": cases}


def max_norm() -> Json:
    weights = torch.randn(3, 4) * torch.tensor([2, 0.1, 1, 0])
    return {"weights": listed(weights), "limit": 0.7, "result": listed(weights.renorm(2, 1, 0.7))}


def main() -> None:
    torch.manual_seed(0)
    torch.set_default_dtype(torch.float64)
    initial = torch.randn(5)
    gradients = torch.randn(STEPS, 5) * torch.tensor([1, 10, 0.01, 1, 0])
    fixture = {
        "peer": f"PyTorch {torch.__version__}",
        "initial": listed(initial),
        "gradients": [listed(gradient) for gradient in gradients],
        "updaters": [
            {"name": name, "options": options, "path": follow(make, initial, gradients)}
            for name, options, make in UPDATERS
        ],
        "schedules": [{"choices": choices, "rates": rates(make)} for choices, make in SCHEDULES],
        "plateau": plateau(),
        "normalizations": normalizations(),
        "maxNorm": max_norm(),
    }
    path = Path(__file__).parent.parent / "fixtures" / "updaters.json"
    path.write_text(json.dumps(fixture) + "\n")


if __name__ == "__main__":
    main()
