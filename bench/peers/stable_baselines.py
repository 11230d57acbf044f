"""Times Stable-Baselines3 on CartPole, with settings given in the words of a Lathe config."""

import json
import sys
import time
from typing import Any

import stable_baselines3
import torch
from stable_baselines3 import DQN, PPO
from stable_baselines3.common.env_util import make_vec_env

Json = dict[str, Any]


def make_dqn(options: Json, steps: int, shared: Json) -> DQN:
    return DQN(
        env=make_vec_env("CartPole-v1", 1),
        buffer_size=options["replaySize"],
        learning_starts=options["warmUp"],
        batch_size=options["batchSize"],
        train_freq=options["trainPeriod"],
        target_update_interval=options["targetUpdatePeriod"],
        n_steps=options["nSteps"],
        exploration_final_eps=options["epsilon"]["end"],
        exploration_fraction=options["epsilon"]["steps"] / steps,
        **shared,
    )


def make_ppo(options: Json, _steps: int, shared: Json) -> PPO:
    return PPO(
        env=make_vec_env("CartPole-v1", options["environments"]),
        n_steps=options["rolloutSteps"],
        batch_size=options["batchSize"],
        n_epochs=options["epochs"],
        **shared,
    )


def main(job: Json) -> Json:
    torch.set_num_threads(job["threads"])
    shared = {
        "policy": "MlpPolicy",
        "policy_kwargs": {
            "net_arch": job["units"],
            "activation_fn": {"relu": torch.nn.ReLU, "tanh": torch.nn.Tanh}[job["activation"]],
        },
        "learning_rate": job["learningRate"],
        "seed": 1,
        "device": "cpu",
    }
    make = {"dqn": make_dqn, "ppo": make_ppo}[job["agent"]]
    model = make(job["options"], job["steps"], shared)
    started = time.perf_counter()
    model.learn(job["steps"])
    return {
        "version": stable_baselines3.__version__,
        "stepsPerSecond": model.num_timesteps / (time.perf_counter() - started),
    }


print(json.dumps(main(json.loads(sys.argv[1]))))
