"""Writes test/fixtures/environments.json: episodes of Gymnasium's own environments.

Run: python test/oracles/environments.py
"""

import json
from pathlib import Path

import gymnasium
import numpy as np

FIXTURE = Path(__file__).parent.parent / "fixtures" / "environments.json"
# An error at any step shows in the observations after it.
OBSERVATION_STRIDE = 10
CLIFF_TIME_LIMIT = 200


def at_random(environment, _observation):
    return int(environment.action_space.sample())


def balance(_environment, observation):
    return int(observation @ [0.1, 0.5, 10, 2] > 0)


def drift_away(_environment, observation):
    return int((observation - [0, 1, 0, 0]) @ [0, 0.5, 10, 2] > 0)


def rock(_environment, observation):
    return 2 if observation[1] > 0 else 0


def twist_at_random(environment, _observation):
    """Beyond the bounds too."""
    return (environment.action_space.sample() * 1.5).round(2)


def spin_up(_environment, observation):
    return np.float32([2 if observation[2] > 0 else -2])


def along_the_edge(_environment, cell):
    return {36: 0, 35: 2}.get(cell, 1)


EPISODES = [
    ("cartPole", "CartPole-v1", 0, at_random, "the pole falls"),
    ("cartPole", "CartPole-v1", 2**32 - 1, drift_away, "the cart leaves the track"),
    ("cartPole", "CartPole-v1", 123456789, balance, "time runs out"),
    ("mountainCar", "MountainCar-v0", 3, rock, "the car hits the wall and reaches the flag"),
    ("mountainCar", "MountainCar-v0", 4, at_random, "time runs out"),
    ("pendulum", "Pendulum-v1", 5, twist_at_random, "torques are clipped"),
    ("pendulum", "Pendulum-v1", 6, spin_up, "the speed is clipped"),
    ("cliffWalking", "CliffWalking-v1", 7, along_the_edge, "the goal is reached"),
    ("cliffWalking", "CliffWalking-v1", 8, at_random, "falls, until time runs out"),
]


def play(name, identifier, seed, policy, story):
    limit = CLIFF_TIME_LIMIT if name == "cliffWalking" else None
    environment = gymnasium.make(identifier, max_episode_steps=limit)
    environment.action_space.seed(seed)
    observation, _ = environment.reset(seed=seed)
    observations = {0: np.asarray(observation).tolist()}
    actions, rewards = [], []
    terminated = truncated = False
    while not (terminated or truncated):
        action = policy(environment, observation)
        observation, reward, terminated, truncated, _ = environment.step(action)
        actions.append(np.asarray(action, dtype=float).round(2).tolist())
        rewards.append(round(float(reward), 7))
        if terminated or truncated or len(actions) % OBSERVATION_STRIDE == 0:
            observations[len(actions)] = np.asarray(observation).tolist()
    return {
        "name": name,
        "story": story,
        "seed": seed,
        "terminated": terminated,
        "truncated": truncated,
        "actions": actions,
        "rewards": rewards,
        "observations": observations,
    }


golden = {"gymnasium": gymnasium.__version__, "episodes": [play(*one) for one in EPISODES]}
FIXTURE.write_text(json.dumps(golden, separators=(",", ":")) + "\n")
