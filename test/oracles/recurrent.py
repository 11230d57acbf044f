"""Writes test/fixtures/recurrent-layers.json and recurrent-ops.json, from PyTorch's own modules.

Run: python test/oracles/recurrent.py

Series of unequal length go through PyTorch as packed sequences. It has no peepholes and few
activations, so those cases follow the equations of Graves (2013), with PyTorch's gradients.
"""

from collections.abc import Callable
from typing import Any

import layers
import torch
from layers import Case, Run, Shape
from torch import Tensor, float32, int32, nn
from torch.func import functional_call
from torch.nn.utils.rnn import pack_padded_sequence, pad_packed_sequence

import ops

State = Tensor | tuple[Tensor, ...]

GATES = {"lstm": 4, "gru": 3, "simpleRnn": 1}
JOINS: dict[str, Callable[[Tensor, Tensor], Tensor]] = {
    "concat": lambda forward, backward: torch.cat([forward, backward], -1),
    "add": torch.add,
    "multiply": torch.mul,
    "average": lambda forward, backward: (forward + backward) / 2,
}


def module_for(name: str, features: int, units: int, options: dict[str, Any]) -> nn.Module:
    shared = {"batch_first": True, "bidirectional": "bidirectional" in options}
    if name == "simpleRnn":
        return nn.RNN(features, units, nonlinearity=options.get("activation", "tanh"), **shared)
    return (nn.LSTM if name == "lstm" else nn.GRU)(features, units, **shared)


def weights_of(name: str, own: dict[str, Tensor], options: dict[str, Any]) -> dict[str, Tensor]:
    """PyTorch has a second bias, which here holds what Lathe keeps apart from the first."""
    units = options["units"]
    second = torch.zeros_like(own["bias"])
    if name == "lstm":
        second[units : 2 * units] = options.get("forgetBias", 1)
    if name == "gru":
        second = torch.cat([second[: 2 * units], own["recurrentBias"]])
    matrices = {"weight_ih": own["weight"].T, "weight_hh": own["recurrentWeight"].T}
    return {**matrices, "bias_ih": own["bias"], "bias_hh": second}


def run_packed(
    module: nn.Module,
    weights: dict[str, Tensor],
    x: Tensor,
    lengths: list[int],
    state: State | None = None,
) -> tuple[Tensor, State]:
    packed = pack_padded_sequence(x, lengths, batch_first=True, enforce_sorted=False)
    outputs, last = functional_call(module, weights, (packed, state))
    return pad_packed_sequence(outputs, batch_first=True, total_length=x.shape[1])[0], last


def by_module(name: str, options: dict[str, Any], lengths: list[int]) -> Callable[[Run], Tensor]:
    def peer(run: Run) -> Tensor:
        weights = {}
        for prefix, suffix in directions(options).items():
            own = {key: run[prefix + key] for key in run.parameters if "." not in key}
            weights |= {key + suffix: w for key, w in weights_of(name, own, options).items()}
        module = module_for(name, run.x.shape[2], options["units"], options).double()
        result, last = run_packed(module, weights, run.x, lengths)
        if options.get("output") == "last":
            result = torch.cat(list(last[0] if name == "lstm" else last), -1)
        join = JOINS.get(options.get("bidirectional", ""))
        return result if join is None else join(*result.chunk(2, -1))

    return peer


def directions(options: dict[str, Any]) -> dict[str, str]:
    both = {"": "_l0", "backward.": "_l0_reverse"}
    return both if "bidirectional" in options else {"": "_l0"}


def with_peepholes(lengths: list[int], squash: Callable[[Tensor], Tensor]) -> Callable[..., Tensor]:
    def peer(run: Run) -> Tensor:
        to_input, to_forget, to_output = run["peepholes"].chunk(3)
        hidden = memory = run.x.new_zeros(len(lengths), len(to_input))
        steps = []
        for step, x in enumerate(run.x.unbind(1)):
            sums = x @ run["weight"] + hidden @ run["recurrentWeight"] + run["bias"]
            write, forget, candidate, show = sums.chunk(4, -1)
            written = torch.sigmoid(write + to_input * memory) * squash(candidate)
            memory = torch.sigmoid(forget + 1 + to_forget * memory) * memory + written
            hidden = torch.sigmoid(show + to_output * memory) * squash(memory)
            steps.append(hidden * (torch.tensor(lengths) > step).unsqueeze(1))
        return torch.stack(steps, 1)

    return peer


def layer(
    name: str,
    options: dict[str, Any],
    lengths: list[int],
    squash: Callable[[Tensor], Tensor] | None = None,
    training: bool = True,
) -> Case:
    units, features = options["units"], 3
    gates = GATES[name] * units
    shapes: dict[str, Shape] = {
        "weight": (features, gates),
        "recurrentWeight": (units, gates),
        "bias": (gates,),
        **({"recurrentBias": (units,)} if name == "gru" else {}),
        **({"peepholes": (3 * units,)} if squash else {}),
    }
    parameters = {way + key: shape for way in directions(options) for key, shape in shapes.items()}
    peer = with_peepholes(lengths, squash) if squash else by_module(name, options, lengths)
    inputs: list[Shape | Tensor] = [(len(lengths), 4, features)]
    return Case(name, peer, options, inputs, parameters, {}, training, {"lengths": [lengths]})


def op(cell: str, dtype: torch.dtype) -> ops.Case:
    name = "simpleRnn" if cell == "simple" else cell
    lengths, units, gates = [2, 3], 2, 2 * GATES[name]

    def peer(x: Tensor, _: Tensor, state: Tensor, *given: Tensor) -> list[Tensor]:
        own = dict(zip(["weight", "recurrentWeight", "bias", "recurrentBias"], given, strict=True))
        weights = weights_of(name, own, {"units": units, "forgetBias": 0})
        module = module_for(name, 3, units, {}).to(dtype)
        first = state[None].chunk(2, -1) if cell == "lstm" else state[None]
        named = {f"{key}_l0": value for key, value in weights.items()}
        outputs, last = run_packed(module, named, x, lengths, first)
        return [outputs, (torch.cat(last, -1) if cell == "lstm" else last)[0]]

    state = (2, 2 * units if cell == "lstm" else units)
    extra = (units if cell == "gru" else 0,)
    shapes = [(2, 3, 3), state, (3, gates), (units, gates), (gates,), extra]
    inputs = [ops.draw(*shape, low=-1, high=1, dtype=dtype) for shape in shapes]
    inputs.insert(1, ops.of(lengths, int32))
    options = {"cell": cell, "activation": "tanh", "reverse": False}
    return ops.Case("recurrent", cell, peer, inputs, options)


RAGGED = [2, 4, 1]

LAYERS = [
    layer("lstm", {"units": 3}, RAGGED),
    layer("lstm", {"units": 2, "forgetBias": 0.5, "output": "last"}, RAGGED, training=False),
    layer("lstm", {"units": 2, "bidirectional": "concat"}, RAGGED),
    layer("lstm", {"units": 2, "bidirectional": "average", "output": "last"}, [3, 1]),
    layer("lstm", {"units": 2, "peepholes": True}, RAGGED, torch.tanh),
    layer("lstm", {"units": 2, "peepholes": True, "activation": "sigmoid"}, [3], torch.sigmoid),
    layer("lstm", {"units": 2, "peepholes": True, "activation": "softsign"}, [3], nn.Softsign()),
    layer("lstm", {"units": 2, "peepholes": True, "activation": "identity"}, [2], nn.Identity()),
    layer("gru", {"units": 3}, RAGGED),
    layer("gru", {"units": 2, "bidirectional": "multiply"}, RAGGED),
    layer("simpleRnn", {"units": 3, "bidirectional": "add"}, RAGGED),
    layer("simpleRnn", {"units": 3, "activation": "relu", "output": "last"}, RAGGED),
]

if __name__ == "__main__":
    cases = [op("lstm", torch.float64), op("gru", float32), op("simple", torch.float64)]
    ops.write("recurrent-ops", cases)
    layers.write("recurrent-layers", LAYERS)
