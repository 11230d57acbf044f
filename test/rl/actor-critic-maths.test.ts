import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { evaluate } from "../../src/compiler/evaluate.js";
import { add } from "../../src/ops/arithmetic.js";
import { gradients } from "../../src/ops/gradients.js";
import { constant } from "../../src/ops/leaves.js";
import { matmul } from "../../src/ops/matmul.js";
import { randomKey } from "../../src/ops/random.js";
import { mean, variance } from "../../src/ops/reductions.js";
import { broadcast, reshape } from "../../src/ops/shaping.js";
import { estimateAdvantages } from "../../src/rl/agents/actor-critic/advantages.js";
import { categorical, gaussian } from "../../src/rl/agents/actor-critic/distributions.js";
import { objective } from "../../src/rl/agents/actor-critic/objective.js";

const golden = JSON.parse(
  readFileSync(new URL("../fixtures/actor-critic.json", import.meta.url), "utf8"),
);

function expectClose(actual, expected, digits = 5) {
  expect([...actual]).toEqual(expected.map((value) => expect.closeTo(value, digits)));
}

function valuesOf(...tensors) {
  return evaluate(tensors).flatMap(({ data }) => [...data]);
}

describe("against Stable-Baselines3", () => {
  test.each(golden.advantages)("advantages at gamma $gamma and lambda $lambda", (example) => {
    const rows = example.rewards.length;
    const experience = {
      rewards: Float32Array.from(example.rewards),
      values: Float32Array.from(example.values),
      ends: Uint8Array.from(example.ends),
      endValues: Float32Array.from(example.endValues),
    };
    const estimates = { advantages: new Float32Array(rows), returns: new Float32Array(rows) };
    estimateAdvantages(experience, Float32Array.from(example.lastValues), example, estimates);
    expectClose(estimates.advantages, example.advantages);
    expectClose(estimates.returns, example.returns);
  });

  test.each(golden.losses)("$agent's loss and gradients, continuous: $continuous", (example) => {
    const rows = example.batch.returns.length;
    const matrix = (values, height) => constant(values, [height, values.length / height]);
    const vector = (values) => constant(values, [values.length]);
    const observations = matrix(example.batch.observations, rows);
    const weights = Object.fromEntries(
      Object.entries(example.weights).map(([name, values]) => [
        name,
        name.endsWith("weight") ? matrix(values, observations.shape[1]) : vector(values),
      ]),
    );
    const head = (name) =>
      add(matmul(observations, weights[`${name}.weight`]), weights[`${name}.bias`]);
    const policy = example.continuous
      ? gaussian(head("action_net"), weights.log_std)
      : categorical(head("action_net"));
    const { actions, logProbabilities, advantages, returns } = example.batch;
    const batch = {
      actions: example.continuous ? matrix(actions, rows) : vector(actions),
      logProbabilities: vector(logProbabilities),
      advantages: vector(advantages),
      returns: vector(returns),
    };

    const parts = objective(policy, reshape(head("value_net"), [rows]), batch, example.options);

    const expected = [example.policyLoss, example.valueLoss, example.entropy];
    expectClose(valuesOf(parts.policyLoss, parts.valueLoss, parts.entropy), expected);
    const slopes = gradients(parts.loss, Object.values(weights));
    expectClose(valuesOf(...slopes), Object.values(example.gradients).flat());
  });
});

describe("actions are drawn", () => {
  const draws = 200_000;

  test("as often as their probabilities say", () => {
    const shares = [0.1, 0.6, 0.3];
    const logits = broadcast(constant(shares.map(Math.log), [3]), [draws, 3]);
    const drawn = valuesOf(categorical(logits).sample(randomKey(1)));
    const counts = shares.map((_, action) => drawn.filter((value) => value === action).length);
    expectClose(
      counts.map((count) => count / draws),
      shares,
      2,
    );
  });

  test("with the Gaussian's means and deviations", () => {
    const means = broadcast(constant([1, -2], [2]), [draws, 2]);
    const drawn = gaussian(means, constant([0.5, 0.2].map(Math.log), [2])).sample(randomKey(1));
    const moments = valuesOf(mean(drawn, { axes: 0 }), variance(drawn, { axes: 0 }));
    expectClose(moments, [1, -2, 0.25, 0.04], 2);
  });
});
