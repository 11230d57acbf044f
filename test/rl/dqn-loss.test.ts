import { expect, test } from "vitest";
import { dqn } from "../../src/rl/agents/dqn/index.js";
import { batchOf, qObjective } from "../../src/rl/agents/dqn/q-learning.js";
import { PolicyLearner } from "../../src/rl/learner.js";
import { trainingSettings } from "../../src/rl/training-settings.js";
import { expectClose, readFixture } from "../registry/numeric.js";

const spaces = {
  observations: { shape: [3], dtype: "float32" },
  actions: { kind: "discrete", count: 3 },
} as const;

test.each(readFixture("dqn").cases)("learns as PyTorch does with $options", async (golden) => {
  const { maxGradientNorm, ...given } = golden.options;
  const options = dqn.options.parse(given);
  const network = await dqn.plan(options, spaces, [{ dense: { units: 5, activation: "tanh" } }]);
  const optimizer = { adam: { learningRate: 0.1, epsilon: 0.01 } };
  const start = network.parameters.map(
    ({ name, shape }) => [name, { shape, data: Float32Array.from(golden.start[name]) }] as const,
  );
  const learner = new PolicyLearner({
    network,
    settings: trainingSettings.parse({ optimizer, maxGradientNorm }),
    objective: qObjective(spaces, options),
    weights: new Map(start),
    ...{ batchSize: 6, seed: 0, threads: 1, plannedUpdates: 5 },
  });
  for (const { batch, loss, refreshes } of golden.updates) {
    for (const [name, memory] of Object.entries(batchOf(learner))) {
      memory.set(batch[name]);
    }
    learner.learn();
    expectClose([learner.takeFigures().loss], [loss], 1e-5, "loss");
    if (refreshes) {
      learner.refreshTarget();
    }
  }
  const weights = learner.weights();
  expect([...weights.keys()].sort()).toEqual(Object.keys(golden.end).sort());
  for (const [name, { data }] of weights) {
    expectClose(data, golden.end[name], 1e-5, name);
  }
});
