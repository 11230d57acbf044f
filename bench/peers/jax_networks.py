"""The benchmark's networks in JAX, as functions that take their parameters in order."""

from collections.abc import Callable

import jax
import jax.numpy as jnp
from jax import Array, lax
from protocol import Network

Take = Callable[..., Array]
"""Gives the next parameter, which has the shape of its arguments."""


def dense(take: Take, x: Array, units: int) -> Array:
    return x @ take(x.shape[-1], units) + take(units)


def convolve(take: Take, x: Array, filters: int, size: int, stride: int, padding: str) -> Array:
    kernel = take(size, size, x.shape[-1], filters)
    layout = ("NHWC", "HWIO", "NHWC")
    return lax.conv_general_dilated(x, kernel, (stride, stride), padding, dimension_numbers=layout)


def normalized_convolution(take: Take, x: Array, filters: int, size: int, stride: int) -> Array:
    x = convolve(take, x, filters, size, stride, "SAME")
    return jax.nn.standardize(x, axis=(0, 1, 2)) * (1 + take(filters)) + take(filters)


def mlp(take: Take, x: Array, widths: list[int]) -> Array:
    for units in widths:
        x = jax.nn.relu(dense(take, x, units))
    return x


def lenet(take: Take, x: Array, widths: list[int]) -> Array:
    for filters in widths[:-1]:
        x = convolve(take, x, filters, 5, 1, "VALID")
        rows, side, _, _ = x.shape
        pooled = x.reshape(rows, side // 2, 2, side // 2, 2, filters).max(axis=(2, 4))
        x = jax.nn.relu(pooled + take(filters))
    return mlp(take, x.reshape(len(x), -1), widths[-1:])


def lstm(take: Take, x: Array, widths: list[int]) -> Array:
    [units] = widths
    projected = dense(take, x.swapaxes(0, 1), 4 * units)
    recurrent = take(units, 4 * units)

    def step(state: tuple[Array, Array], inputs: Array) -> tuple[tuple[Array, Array], None]:
        hidden, cell = state
        admit, keep, candidate, emit = jnp.split(inputs + hidden @ recurrent, 4, axis=1)
        cell = jax.nn.sigmoid(keep) * cell + jax.nn.sigmoid(admit) * jnp.tanh(candidate)
        return (jax.nn.sigmoid(emit) * jnp.tanh(cell), cell), None

    zeros = jnp.zeros((len(x), units))
    (hidden, _), _ = lax.scan(step, (zeros, zeros), projected)
    return hidden


def resnet(take: Take, x: Array, widths: list[int]) -> Array:
    x = jax.nn.relu(normalized_convolution(take, x, widths[0], 3, 1))
    for index, filters in enumerate(widths):
        stride = 2 if index > 0 else 1
        branch = jax.nn.relu(normalized_convolution(take, x, filters, 3, stride))
        branch = normalized_convolution(take, branch, filters, 3, 1)
        shortcut = normalized_convolution(take, x, filters, 1, stride) if index > 0 else x
        x = jax.nn.relu(branch + shortcut)
    return x.mean(axis=(1, 2))


def logits(network: Network, take: Take, x: Array) -> Array:
    body = {"mlp": mlp, "lenet": lenet, "lstm": lstm, "resnet": resnet}[network.kind]
    return dense(take, body(take, x, network.widths), network.classes)
