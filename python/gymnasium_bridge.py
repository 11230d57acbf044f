"""Runs a Gymnasium environment behind Lathe's line protocol (docs/environments.md).

Usage: python gymnasium_bridge.py ID [TIME_LIMIT]
"""

from __future__ import annotations

import base64
import json
import os
import sys
import traceback
from typing import Any, TextIO

try:
    import gymnasium
    import numpy as np
    from gymnasium.spaces import Box, Discrete
except ImportError as error:
    IMPORT_FAILURE: str | None = str(error)
else:
    IMPORT_FAILURE = None

PROTOCOL_VERSION = 1

Message = dict[str, Any]


class Refusal(Exception):
    """A foreseen failure, which has a cure and needs no traceback."""

    def __init__(self, reason: str, hint: str) -> None:
        super().__init__(reason)
        self.hint = hint


def is_picture(space: gymnasium.Space) -> bool:
    return isinstance(space, Box) and space.dtype == np.uint8 and len(space.shape) in (2, 3)


def describe_observations(space: gymnasium.Space) -> Message:
    if isinstance(space, Discrete):
        return {"shape": [int(space.n)]}
    if is_picture(space):
        channels = [1] if len(space.shape) == 2 else []
        return {"shape": [*space.shape, *channels], "dtype": "uint8"}
    if isinstance(space, Box):
        return {"shape": list(space.shape) or [1]}
    raise Refusal(
        f"its observations are a {type(space).__name__}, and Lathe takes Discrete or Box",
        "Register a version of it that is wrapped in gymnasium.wrappers.FlattenObservation.",
    )


def describe_actions(space: gymnasium.Space) -> Message:
    if isinstance(space, Discrete):
        return {"count": int(space.n)}
    if isinstance(space, Box) and np.issubdtype(space.dtype, np.floating) and space.is_bounded():
        return {"low": space.low.ravel().tolist(), "high": space.high.ravel().tolist()}
    raise Refusal(
        f"its actions are {space}, and Lathe takes Discrete or a bounded Box of floats",
        "Register a version of it that is wrapped in gymnasium.wrappers.TransformAction.",
    )


def make(name: str, options: Message) -> gymnasium.Env:
    try:
        environment = gymnasium.make(name, **options)
    except gymnasium.error.Error as error:
        hint = "Check the id, and install any package that the environment needs."
        raise Refusal(str(error), hint) from error
    if "render_mode" not in options and "ansi" in environment.metadata.get("render_modes", []):
        environment.close()
        return gymnasium.make(name, **options, render_mode="ansi")
    return environment


class Bridge:
    def __init__(self, name: str, time_limit: int | None) -> None:
        self.name = name
        self.limit = {} if time_limit is None else {"max_episode_steps": time_limit}
        self.environment: gymnasium.Env | None = None

    def hello(self, request: Message) -> Message:
        if IMPORT_FAILURE is not None:
            raise Refusal(
                f"{sys.executable} cannot import Gymnasium: {IMPORT_FAILURE}",
                "Run `pip install gymnasium`. The option `python`, or LATHE_PYTHON, names the "
                "Python to use.",
            )
        self.environment = make(self.name, request["options"] | self.limit)
        return {
            "protocol": PROTOCOL_VERSION,
            "observations": describe_observations(self.environment.observation_space),
            "actions": describe_actions(self.environment.action_space),
            "renders": self.environment.render_mode == "ansi",
        }

    def reset(self, request: Message) -> Message:
        observation, _ = self.environment.reset(seed=request["seed"])
        return {"observation": self.encode(observation)}

    def step(self, request: Message) -> Message:
        action = self.decode(request["action"])
        observation, reward, terminated, truncated, _ = self.environment.step(action)
        return {
            "observation": self.encode(observation),
            "reward": float(reward),
            "terminated": bool(terminated),
            "truncated": bool(truncated),
        }

    def render(self, _request: Message) -> Message:
        return {"text": self.environment.render()}

    def close(self) -> None:
        if self.environment is not None:
            self.environment.close()

    def encode(self, observation: np.ndarray | int) -> list | str:
        space = self.environment.observation_space
        if isinstance(space, Discrete):
            if not space.start <= observation < space.start + space.n:
                reason = f"its observation {observation} is not in {space}"
                raise Refusal(reason, "Correct the environment.")
            return (np.arange(space.n) + space.start == observation).astype(int).tolist()
        values = np.atleast_1d(observation)
        if values.shape != (space.shape or (1,)):
            reason = f"its observation has the shape {values.shape}, and its space {space.shape}"
            raise Refusal(reason, "Correct the environment.")
        if is_picture(space) and values.dtype == np.uint8:
            return base64.b64encode(values.tobytes()).decode()
        return values.astype(float).ravel().tolist()

    def decode(self, action: int | list[float]) -> int | np.ndarray:
        space = self.environment.action_space
        if isinstance(space, Discrete):
            return int(space.start) + action
        return np.asarray(action, dtype=space.dtype).reshape(space.shape)

    def answer(self, request: Message) -> Message:
        handlers = {
            "hello": self.hello,
            "reset": self.reset,
            "step": self.step,
            "render": self.render,
        }
        try:
            return handlers[request["request"]](request)
        except Refusal as refusal:
            return {"error": str(refusal), "hint": refusal.hint}
        except Exception as error:
            traceback.print_exc()
            return {"error": f"{type(error).__name__}: {error}"}


def reserve_standard_output() -> TextIO:
    """Keeps it for answers. What the environment prints, even from C, goes to standard error."""
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "w")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    sys.stdout = sys.stderr
    return answers


def main() -> None:
    answers = reserve_standard_output()
    # An id such as "my_worlds:Maze-v0" imports a module, which may lie beside the config.
    sys.path.insert(0, os.getcwd())
    bridge = Bridge(sys.argv[1], int(sys.argv[2]) if len(sys.argv) > 2 else None)
    for line in sys.stdin:
        print(json.dumps(bridge.answer(json.loads(line))), file=answers, flush=True)
    bridge.close()


if __name__ == "__main__":
    main()
