import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { reinterpret } from "../../src/engine/dtype.js";
import { buildNetwork, networkOptions } from "../../src/nn/network.js";
import { range } from "../../src/support/lists.js";
import { Learner } from "../../src/training/learner.js";
import { trainingOptions } from "../../src/training/options.js";
import { trainNetwork } from "../../src/training/train.js";
import { gradientBuffer } from "../../src/training/training-program.js";

const { cases } = JSON.parse(
  readFileSync(new URL("../fixtures/training.json", import.meta.url), "utf8"),
);

function largestError(actual, expected) {
  expect(actual.length).toBe(expected.length);
  return Math.max(...expected.map((value, index) => Math.abs(value - actual[index])));
}

function setUp(golden) {
  const layers = [
    ...golden.hidden.map(([units, activation]) => ({ dense: { units, activation } })),
    { output: { loss: golden.loss, classWeights: golden.classWeights } },
  ];
  const target = golden.classes
    ? { kind: "classes", classes: range(golden.classes).map(String) }
    : { kind: "values", size: golden.values };
  const network = buildNetwork(networkOptions.parse({ layers }), {
    inputs: { input: { shape: [golden.inputs.length / golden.rows] } },
    targets: { y: target },
  });
  const weights = new Map(
    network.parameters.map(({ name, shape }) => [
      name,
      { shape, data: Float32Array.from(golden.initial[name]) },
    ]),
  );
  const train = {
    rows: golden.rows,
    inputs: { input: Float32Array.from(golden.inputs) },
    targets: { y: (golden.classes ? Int32Array : Float32Array).from(golden.labels) },
  };
  return { network, weights, train, options: trainingOptions.parse(golden.training), seed: 0 };
}

async function runSteps(golden, count) {
  const request = setUp(golden);
  const learner = new Learner({ ...request, batchSize: request.options.batchSize });
  const record = new Float32Array(count);
  const schedule = learner.schedule(0, count, { stepsPerEpoch: 5, epochs: 2, history: [] });
  await learner.trainingLoop(request.train).run({ first: 0, count, schedule, record });
  return { learner, losses: record };
}

describe.each(cases)("$name agrees with PyTorch", (golden) => {
  test("in the loss of each of ten steps", async () => {
    const { losses } = await runSteps(golden, 10);
    expect(largestError(losses, golden.losses)).toBeLessThan(1e-5);
  });

  test("in the first gradients", async () => {
    const { learner } = await runSteps(golden, 1);
    for (const [name, expected] of Object.entries(golden.firstGradients)) {
      const actual = reinterpret(learner.session.memory(gradientBuffer(name)), "float32");
      expect(largestError(actual, expected), name).toBeLessThan(1e-5);
    }
  });

  test("in the weights after ten steps", async () => {
    const { weights } = await trainNetwork(setUp(golden));
    expect([...weights.keys()]).toEqual(Object.keys(golden.final));
    for (const [name, { data }] of weights) {
      expect(largestError(data, golden.final[name]), name).toBeLessThan(1e-5);
    }
  });
});
