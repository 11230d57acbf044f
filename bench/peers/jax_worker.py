"""Training in JAX, compiled, with Adam and donated buffers."""

import math
import timeit
from functools import partial
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax
from jax_networks import logits
from protocol import Job, Network, Work, serve

MEAN_DECAY, SQUARE_DECAY, EPSILON = 0.9, 0.999, 1e-8

random = np.random.default_rng(1)


class State(NamedTuple):
    parameters: list[Array]
    means: list[Array]
    squares: list[Array]
    steps: Array


def initial_state(network: Network) -> State:
    values: list[np.ndarray] = []

    def create(*shape: int) -> Array:
        scale = math.prod(shape[:-1]) ** -0.5 if len(shape) > 1 else 0
        values.append(random.standard_normal(shape, np.float32) * scale)
        return jnp.asarray(values[-1])

    jax.eval_shape(partial(logits, network, create), np.zeros((1, *network.input), np.float32))
    parameters = [jnp.array(value) for value in values]
    means = [jnp.array(np.zeros_like(value)) for value in values]
    squares = [jnp.array(np.zeros_like(value)) for value in values]
    return State(parameters, means, squares, jnp.zeros(()))


def loss(parameters: list[Array], network: Network, inputs: Array, labels: Array) -> Array:
    remaining = iter(parameters)
    scores = jax.nn.log_softmax(logits(network, lambda *_: next(remaining), inputs))
    return -(scores * jax.nn.one_hot(labels, network.classes)).sum(axis=1).mean()


def adam(state: State, gradients: list[Array], learning_rate: float) -> State:
    steps = state.steps + 1
    rate = learning_rate * jnp.sqrt(1 - SQUARE_DECAY**steps) / (1 - MEAN_DECAY**steps)
    updated = State([], [], [], steps)
    for value, mean, square, gradient in zip(*state[:3], gradients, strict=True):
        mean = MEAN_DECAY * mean + (1 - MEAN_DECAY) * gradient
        square = SQUARE_DECAY * square + (1 - SQUARE_DECAY) * gradient**2
        updated.parameters.append(value - rate * mean / (jnp.sqrt(square) + EPSILON))
        updated.means.append(mean)
        updated.squares.append(square)
    return updated


def prepare_training(job: Job) -> Work:
    network = Network.of(job)
    rows = job["batches"] * network.batch_size
    features = jnp.asarray(random.standard_normal((rows, *network.input), np.float32))
    data = (features, jnp.asarray(np.arange(rows) % network.classes))
    state = initial_state(network)

    def update(state: State, inputs: Array, labels: Array) -> State:
        gradients = jax.grad(loss)(state.parameters, network, inputs, labels)
        return adam(state, gradients, job["learningRate"])

    @partial(jax.jit, donate_argnums=0)
    def scan(state: State, data: tuple[Array, Array], order: Array) -> State:
        batches = (data[0][order], data[1][order])
        return lax.scan(lambda state, batch: (update(state, *batch), None), state, batches)[0]

    @partial(jax.jit, donate_argnums=0)
    def step(state: State, data: tuple[Array, Array], chosen: Array) -> State:
        return update(state, data[0][chosen], data[1][chosen])

    def train_epoch(scans: bool) -> None:
        nonlocal state
        order = random.permutation(rows).astype(np.int32).reshape(-1, network.batch_size)
        if scans:
            state = scan(state, data, order)
        else:
            for chosen in order:
                state = step(state, data, chosen)
        jax.block_until_ready(state)

    # XLA runs some operations more slowly inside a loop, so JAX gets the faster of the two forms.
    forms = [partial(train_epoch, scans) for scans in (True, False)]
    fastest = min(forms, key=lambda form: min(timeit.repeat(form, number=1, repeat=2)))
    return Work(fastest, rows, sum(value.size for value in state.parameters))


if __name__ == "__main__":
    jax.config.update("jax_platforms", "cpu")
    serve(jax.__version__, {"train": prepare_training})
