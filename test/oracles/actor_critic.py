"""Writes test/fixtures/actor-critic.json from Stable-Baselines3's own buffers and `train`.

Run: python test/oracles/actor_critic.py

The policies have no hidden layer, so that a test can rebuild them from their weights.
"""

import json
from pathlib import Path

import gymnasium as gym
import numpy as np
import torch
from stable_baselines3 import A2C, PPO
from stable_baselines3.common.buffers import RolloutBuffer
from stable_baselines3.common.logger import Logger

STEPS, FEATURES, ACTIONS = 12, 4, 3
ENTROPY_WEIGHT, VALUE_WEIGHT, CLIP = 0.03, 0.4, 0.15
OBSERVATIONS = gym.spaces.Box(-9, 9, (FEATURES,))
rng = np.random.default_rng(0)


class Spaces(gym.Env):
    def __init__(self, continuous: bool) -> None:
        self.observation_space = OBSERVATIONS
        box = gym.spaces.Box(-1, 1, (ACTIONS,))
        self.action_space = box if continuous else gym.spaces.Discrete(ACTIONS)


def normal(*shape: int) -> np.ndarray:
    return rng.normal(size=shape).astype(np.float32)


def listed(values: np.ndarray | torch.Tensor) -> list[float]:
    return [float(f"{value:.8g}") for value in values.flatten().tolist()]


def advantage_case(gamma: float, gae_lambda: float) -> dict:
    width = 3
    rewards, values, last_values = normal(STEPS, width), normal(STEPS, width), normal(width)
    terminated, truncated = np.zeros((2, STEPS, width), dtype=bool)
    terminated[[3, 4, STEPS - 1], [0, 0, 1]] = True
    truncated[[7, 0, STEPS - 1], [0, 1, 2]] = True
    ends = terminated | truncated
    end_values = normal(STEPS, width) * truncated

    buffer = RolloutBuffer(
        STEPS, OBSERVATIONS, gym.spaces.Discrete(2), "cpu", gae_lambda, gamma, width
    )
    # Its collector adds the discounted estimate to the reward of a step that a time limit cut.
    buffer.rewards[:] = rewards + gamma * end_values
    buffer.values[:] = values
    buffer.episode_starts[1:] = ends[:-1]
    buffer.compute_returns_and_advantage(torch.tensor(last_values), ends[-1])
    return {
        "gamma": gamma,
        "lambda": gae_lambda,
        "rewards": listed(rewards),
        "values": listed(values),
        "ends": ends.flatten().astype(int).tolist(),
        "endValues": listed(end_values),
        "lastValues": listed(last_values),
        "advantages": listed(buffer.advantages),
        "returns": listed(buffer.returns),
    }


def loss_case(agent: str, continuous: bool, normalize: bool) -> dict:
    settings = {
        "n_steps": STEPS,
        "learning_rate": 0.0,
        "max_grad_norm": 1e30,
        "ent_coef": ENTROPY_WEIGHT,
        "vf_coef": VALUE_WEIGHT,
        "normalize_advantage": normalize,
        "policy_kwargs": {"net_arch": []},
    }
    if agent == "ppo":
        settings |= {"batch_size": STEPS, "n_epochs": 1, "clip_range": CLIP}
    model = {"ppo": PPO, "a2c": A2C}[agent]("MlpPolicy", Spaces(continuous), seed=0, **settings)
    logger = Logger(None, [])
    model.set_logger(logger)
    policy, buffer = model.policy, model.rollout_buffer
    parameters = dict(policy.named_parameters())

    observations = normal(STEPS, FEATURES)
    with torch.no_grad():
        for parameter in parameters.values():
            parameter.copy_(torch.tensor(0.5 * normal(*parameter.shape)))
        actions, _, log_probabilities = policy(torch.tensor(observations))
    batch = {
        "observations": observations,
        "actions": actions.numpy(),
        # Far enough from the present policy that ratios are clipped on both sides.
        "logProbabilities": log_probabilities.numpy() + 0.3 * normal(STEPS),
        "advantages": normal(STEPS) + 0.5,
        "returns": normal(STEPS),
    }
    fields = (buffer.observations, buffer.actions, buffer.log_probs, buffer.advantages)
    for field, values in zip((*fields, buffer.returns), batch.values(), strict=True):
        field[:] = values.reshape(field.shape)
    buffer.full = True
    model.train()

    logged = logger.name_to_value
    policy_key = "train/policy_gradient_loss" if agent == "ppo" else "train/policy_loss"
    options = {
        "entropyWeight": ENTROPY_WEIGHT,
        "valueWeight": VALUE_WEIGHT,
        "normalizeAdvantages": normalize,
    }
    return {
        "agent": agent,
        "continuous": continuous,
        "options": options | ({"clip": CLIP} if agent == "ppo" else {}),
        "batch": {name: listed(values) for name, values in batch.items()},
        "weights": {name: listed(value.detach().t()) for name, value in parameters.items()},
        "gradients": {name: listed(value.grad.t()) for name, value in parameters.items()},
        "policyLoss": float(logged[policy_key]),
        "valueLoss": float(logged["train/value_loss"]),
        "entropy": -float(logged["train/entropy_loss"]),
    }


def main() -> None:
    fixture = {
        "advantages": [advantage_case(0.9, 0.8), advantage_case(0.99, 1.0)],
        "losses": [
            loss_case("a2c", continuous=False, normalize=False),
            loss_case("a2c", continuous=False, normalize=True),
            loss_case("ppo", continuous=False, normalize=True),
            loss_case("ppo", continuous=True, normalize=True),
            loss_case("ppo", continuous=True, normalize=False),
        ],
    }
    path = Path(__file__).parent.parent / "fixtures" / "actor-critic.json"
    path.write_text(json.dumps(fixture) + "\n")


if __name__ == "__main__":
    main()
