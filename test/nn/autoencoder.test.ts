import { expect, test, vi } from "vitest";
import { Predictor } from "../../src/compiler/predictor.js";
import { buildNetwork, networkOptions } from "../../src/nn/network.js";
import { placeholder } from "../../src/ops/leaves.js";
import { Learner } from "../../src/training/learner.js";
import { trainingOptions } from "../../src/training/options.js";
import { gradientBuffer, LOSS } from "../../src/training/training-program.js";
import { expectClose, readFixture } from "../registry/numeric.js";

// PyTorch's draws take the place of the engine's.
vi.mock("../../src/ops/random.js", async (original) => ({
  ...(await original()),
  random: (_, { shape }) => placeholder("noise", shape),
}));

const SCORE = { score: { kind: "reconstruction", input: "x" } };
const build = (layers, shape, targets = SCORE) =>
  buildNetwork(networkOptions.parse({ layers }), { inputs: { x: { shape } }, targets });

function firstStep(network, weights, inputs, batchSize) {
  const options = trainingOptions.parse({});
  const { session } = new Learner({ network, options, seed: 1, batchSize, weights });
  const floats = (name) => {
    const { buffer, byteOffset, byteLength } = session.memory(name);
    return new Float32Array(buffer, byteOffset, byteLength / 4);
  };
  for (const [name, values] of Object.entries(inputs)) {
    floats(name).set(values);
  }
  session.run("gradients", { batch: batchSize });
  return floats;
}

test.each(readFixture("autoencoder").cases)("a VAE with $lossName matches PyTorch", (golden) => {
  const layers = [
    { dense: { units: 5, activation: "tanh" } },
    { variational: { units: 3, klWeight: 0.7 } },
    { output: { loss: golden.lossName } },
  ];
  const network = build(layers, [6]);
  const weights = new Map(
    network.parameters.map(({ name, shape }) => {
      return [name, { shape, data: Float32Array.from(golden.weights[name]) }];
    }),
  );
  const floats = firstStep(network, weights, { x: golden.x, noise: golden.noise }, 4);
  expectClose(floats(LOSS).subarray(0, 1), [golden.loss], 1e-5, "loss");
  for (const [name, expected] of Object.entries(golden.gradients)) {
    expectClose(floats(gradientBuffer(name)), expected, 1e-5, name);
  }
  const predictor = new Predictor(network.graph, weights);
  const { score } = predictor.predict({ x: Float32Array.from(golden.x) }, 4);
  expectClose(score, golden.scores, 1e-5, "scores");
});

test("a layer's loss counts once for each example beside a supervised output", () => {
  const ones = { constant: { value: 1 } };
  const layers = [
    { variational: { units: 2, initializer: ones } },
    { output: { initializer: "constant" } },
  ];
  const network = build(layers, [1], { y: { kind: "values", size: 1 } });
  const floats = firstStep(network, undefined, { x: [1, 0] }, 2);
  // Each of the first example's two units has mean 1 and log-variance 1; the second's have 0.
  expect(floats(LOSS)[0]).toBeCloseTo((Math.E - 1) / 2, 6);
});

test("a convolutional decoder must end in the image's height and width", () => {
  const decoder = (size) => [
    "flatten",
    { dense: { units: 24 } },
    { reshape: { shape: [2, 3, 4] } },
    { upsampling2d: { size } },
  ];
  const output = build(decoder(2), [4, 6, 3]).layers.at(-1);
  expect(output).toMatchObject({ outputShape: ["batch", 4, 6, 3], parameters: 4 * 3 + 3 });
  expect(() => build(decoder(3), [4, 6, 3])).toThrow(/in layer output.*\[batch, 4, 6, channels\]/);
});
