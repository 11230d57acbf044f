"""Writes test/fixtures/layers.json and activations.json: values and gradients from PyTorch.

Run: python test/oracles/layers.py
"""

import json
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import reduce
from pathlib import Path
from typing import Any

import torch
from torch import Tensor
from torch.nn import functional

Shape = tuple[int, ...]


@dataclass
class Run:
    """What a peer's function sees. It records the draws that would give its random result."""

    inputs: list[Tensor]
    parameters: dict[str, Tensor]
    states: dict[str, Tensor]
    draws: dict[str, Tensor] = field(default_factory=dict)

    @property
    def x(self) -> Tensor:
        return self.inputs[0]

    def __getitem__(self, name: str) -> Tensor:
        return self.parameters[name]


@dataclass
class Case:
    name: str
    peer: Callable[[Run], Tensor]
    options: dict[str, Any] = field(default_factory=dict)
    inputs: list[Shape | Tensor] = field(default_factory=lambda: [(3, 5)])
    parameters: dict[str, Shape] = field(default_factory=dict)
    states: dict[str, Shape] = field(default_factory=dict)
    training: bool = False
    # Further fields of the layer's scope.
    scope: dict[str, Any] = field(default_factory=dict)


def dropout(run: Run, rate: float) -> Tensor:
    result = functional.dropout(run.x, rate)
    run.draws["mask"] = torch.where(result == 0, 0.0, 0.999)
    return result


def alpha_dropout(run: Run, rate: float) -> Tensor:
    result = functional.alpha_dropout(run.x, rate, training=True)
    (slope,) = torch.autograd.grad(result.sum(), run.x, retain_graph=True)
    run.draws["mask"] = torch.where(slope == 0, 0.0, 0.999)
    return result


def normal_draws(run: Run) -> Tensor:
    run.draws["noise"] = torch.randn_like(run.x)
    return run.draws["noise"]


def variational(run: Run) -> Tensor:
    mean = functional.linear(run.x, run["mean.weight"].T, run["mean.bias"])
    spread = functional.linear(run.x, run["logVariance.weight"].T, run["logVariance.bias"])
    run.draws["noise"] = torch.randn_like(mean)
    return mean + (spread / 2).exp() * run.draws["noise"]


def random_relu(run: Run, low: float, high: float) -> Tensor:
    result = functional.rrelu(run.x, low, high, training=True)
    run.draws["slope"] = ((result / run.x - low) / (high - low)).clamp(0, 1)
    return result


def batch_norm(run: Run, training: bool, decay: float = 0.9) -> Tensor:
    mean, variance = run.states["mean"], run.states["variance"]
    channels_first = run.x.movedim(-1, 1)
    result = functional.batch_norm(
        channels_first, mean, variance, run["scale"], run["shift"], training, 1 - decay
    )
    return result.movedim(1, -1)


def separate_embeddings(run: Run, counts: list[int]) -> Tensor:
    tables = run["weight"].split(counts)
    columns = run.x.long().unbind(-1)
    vectors = [
        functional.embedding(column.clamp(min=0), table) * (column >= 0).unsqueeze(-1)
        for column, table in zip(columns, tables, strict=True)
    ]
    return torch.cat(vectors, -1)


def piecewise_linear(run: Run) -> Tensor:
    """Each bin is a ramp from 0 at its lower edge to 1 at its upper one, less a half."""
    widths = 1 / run.states["slopes"].squeeze(1)
    lower_edges = run.states["centres"].squeeze(1) - widths / 2
    ramps = ((run.x.unsqueeze(-1) - lower_edges) / widths).clamp(0, 1) - 0.5
    bent = torch.einsum("rfb,fbs->rfs", ramps, run["bends"])
    return (bent + run.x.unsqueeze(-1) * run["line"].squeeze(1)).flatten(1)


NORM: dict[str, Shape] = {"scale": (5,), "shift": (5,)}
RUNNING: dict[str, Shape] = {"mean": (5,), "variance": (5,)}
THREE: list[Shape | Tensor] = [(2, 4)] * 3

LAYERS = [
    Case(
        "piecewiseLinear",
        piecewise_linear,
        {"size": 2, "bins": 4},
        [(6, 3)],
        {"bends": (3, 4, 2), "line": (3, 1, 2)},
        {"centres": (3, 1, 4), "slopes": (3, 1, 4)},
    ),
    Case(
        "ensemble",
        lambda run: torch.einsum("rf,mf->rmf", run.x, run["scale"]),
        {"members": 4},
        parameters={"scale": (4, 5)},
    ),
    Case(
        "dense",
        lambda run: torch.tanh(functional.linear(run.x, run["weight"].T, run["bias"])),
        {"units": 17, "activation": "tanh"},
        [(2, 3, 4)],
        {"weight": (4, 17), "bias": (17,)},
    ),
    Case(
        "embedding",
        lambda run: separate_embeddings(run, [3, 2]),
        {"size": 3},
        [torch.tensor([[2.0, 0.0], [-1.0, 1.0], [2.0, -1.0]])],
        {"weight": (5, 3)},
        scope={"categories": [3, 2]},
    ),
    Case(
        "embedding",
        lambda run: functional.embedding(run.x.long(), run["weight"]).flatten(-2),
        {"size": 2, "vocabulary": 4},
        [torch.tensor([[[3.0, 0.0], [1.0, 1.0]], [[2.0, 3.0], [0.0, 3.0]]])],
        {"weight": (4, 2)},
    ),
    Case(
        "variational",
        variational,
        {"units": 2},
        parameters={
            "mean.weight": (5, 2),
            "mean.bias": (2,),
            "logVariance.weight": (5, 2),
            "logVariance.bias": (2,),
        },
        training=True,
    ),
    Case("activation", lambda run: functional.elu(run.x, 2), {"function": {"elu": {"alpha": 2}}}),
    Case("prelu", lambda run: functional.prelu(run.x, run["slope"]), parameters={"slope": (5,)}),
    Case(
        "prelu",
        lambda run: functional.prelu(run.x, run["slope"]),
        {"shared": True},
        parameters={"slope": (1,)},
    ),
    Case("batchNorm", lambda run: batch_norm(run, False), parameters=NORM, states=RUNNING),
    Case(
        "batchNorm",
        lambda run: batch_norm(run, True, 0.7).tanh(),
        {"decay": 0.7, "activation": "tanh"},
        [(2, 3, 5)],
        NORM,
        RUNNING,
        training=True,
    ),
    Case(
        "layerNorm",
        lambda run: functional.layer_norm(run.x, (5,), run["scale"], run["shift"], 0.01),
        {"epsilon": 0.01},
        [(2, 3, 5)],
        NORM,
    ),
    Case("l2Normalize", lambda run: functional.normalize(run.x, dim=-1)),
    Case("dropout", lambda run: dropout(run, 0.3), {"rate": 0.3}, training=True),
    Case("dropout", lambda run: functional.dropout(run.x, training=False)),
    Case("alphaDropout", lambda run: alpha_dropout(run, 0.3), {"rate": 0.3}, training=True),
    Case("alphaDropout", lambda run: functional.alpha_dropout(run.x, training=False)),
    Case(
        "gaussianDropout",
        lambda run: run.x * (1 + normal_draws(run) * (0.2 / 0.8) ** 0.5),
        {"rate": 0.2},
        training=True,
    ),
    Case("gaussianDropout", lambda run: run.x.clone()),
    Case(
        "gaussianNoise",
        lambda run: run.x + 0.4 * normal_draws(run),
        {"deviation": 0.4},
        training=True,
    ),
    Case("gaussianNoise", lambda run: run.x.clone()),
    Case("merge", lambda run: torch.cat(run.inputs, -1), inputs=[(2, 3, 1), (2, 3, 4)]),
    Case("add", lambda run: reduce(torch.add, run.inputs), inputs=THREE),
    Case("add", lambda run: torch.add(*run.inputs).relu(), {"activation": "relu"}, THREE[:2]),
    Case("subtract", lambda run: torch.sub(*run.inputs), inputs=THREE[:2]),
    Case("multiply", lambda run: reduce(torch.mul, run.inputs), inputs=THREE),
    Case("average", lambda run: torch.stack(run.inputs).mean(0), inputs=THREE),
    Case("max", lambda run: torch.stack(run.inputs).amax(0), inputs=THREE),
    Case("stack", lambda run: torch.cat(run.inputs), inputs=THREE),
    Case("unstack", lambda run: run.x.chunk(3)[1], {"index": 1}, [(6, 2)], scope={"batch": 2}),
    Case("flatten", lambda run: run.x.flatten(1), inputs=[(2, 3, 4)]),
    Case("reshape", lambda run: run.x.reshape(2, -1, 2), {"shape": [-1, 2]}, [(2, 3, 4)]),
    Case("subset", lambda run: run.x[:, 1:4], {"from": 1, "to": 3}),
    Case("scale", lambda run: run.x * -2.5 + 1, {"factor": -2.5, "offset": 1}),
]

# Both tails, and either side of every kink.
SPREAD = torch.tensor([[-90, -6.5, -2.7, -1.2, -0.4, -1e-3], [2e-3, 0.6, 1.3, 2.4, 6.5, 90]])


def activation(name: str, peer: Callable[[Tensor], Tensor], **options: float) -> Case:
    return Case(name, lambda run: peer(run.x), options, [SPREAD])


ACTIVATIONS = [
    activation("identity", torch.clone),
    activation("relu", functional.relu),
    activation("relu6", functional.relu6),
    activation("leakyRelu", functional.leaky_relu),
    activation("leakyRelu", lambda x: functional.leaky_relu(x, 0.3), alpha=0.3),
    activation("rrelu", functional.rrelu),
    Case(
        "rrelu",
        lambda run: random_relu(run, 0.1, 0.5),
        {"low": 0.1, "high": 0.5},
        [SPREAD],
        training=True,
    ),
    activation("thresholdedRelu", lambda x: functional.threshold(x, 1, 0)),
    activation("elu", functional.elu),
    activation("selu", functional.selu),
    activation("gelu", functional.gelu),
    activation("swish", functional.silu),
    activation("mish", functional.mish),
    activation("sigmoid", torch.sigmoid),
    activation("hardSigmoid", functional.hardsigmoid, slope=1 / 6),
    activation("hardSigmoid", lambda x: (0.2 * x + 0.5).clamp(0, 1)),
    activation("tanh", torch.tanh),
    activation("hardTanh", functional.hardtanh),
    activation("softplus", functional.softplus),
    activation("softsign", functional.softsign),
    Case("cube", lambda run: run.x**3),
    activation("softmax", lambda x: x.softmax(-1)),
]


def array(tensor: Tensor) -> dict[str, Any]:
    values = [float(f"{value:.9g}") for value in tensor.detach().flatten().tolist()]
    return {"shape": list(tensor.shape), "values": values}


def arrays(tensors: dict[str, Tensor]) -> dict[str, Any]:
    return {name: array(tensor) for name, tensor in tensors.items()}


def leaf(given: Shape | Tensor) -> Tensor:
    values = given.clone() if isinstance(given, Tensor) else torch.randn(given)
    return values.double().requires_grad_()


def golden(case: Case) -> dict[str, Any]:
    run = Run(
        [leaf(given) for given in case.inputs],
        {name: leaf(shape) for name, shape in case.parameters.items()},
        {name: torch.rand(shape).double() + 0.5 for name, shape in case.states.items()},
    )
    states = arrays(run.states)
    output = case.peer(run)
    upstream = torch.randn_like(output)
    sources = [*run.inputs, *run.parameters.values()]
    gradients = torch.autograd.grad(output, sources, upstream, allow_unused=True)
    return {
        "options": case.options,
        "scope": {"training": case.training, **case.scope},
        "inputs": [array(tensor) for tensor in run.inputs],
        "parameters": arrays(run.parameters),
        "states": states,
        "draws": arrays(run.draws),
        "output": array(output),
        "upstream": array(upstream),
        "gradients": [None if found is None else array(found) for found in gradients],
        "statesAfter": arrays(run.states),
    }


def write(kind: str, cases: list[Case]) -> None:
    by_name: dict[str, list[dict[str, Any]]] = {}
    for case in cases:
        # Seeded one by one, so that a new case leaves the others' numbers alone.
        torch.manual_seed(len(by_name.get(case.name, [])))
        by_name.setdefault(case.name, []).append(golden(case))
    fixture = {"peer": f"PyTorch {torch.__version__}", "cases": by_name}
    path = Path(__file__).parent.parent / "fixtures" / f"{kind}.json"
    path.write_text(json.dumps(fixture, separators=(",", ":")) + "\n")


if __name__ == "__main__":
    write("layers", LAYERS)
    write("activations", ACTIVATIONS)
