import { expect, test } from "vitest";
import { evaluate } from "../../src/compiler/evaluate.js";
import { initializers } from "../../src/nn/initializers.js";
import { dropout } from "../../src/nn/layers/dropout.js";
import { buildNetwork, networkOptions } from "../../src/nn/network.js";
import { initialValues } from "../../src/nn/parameters.js";
import { fill } from "../../src/ops/leaves.js";
import { random, randomKey } from "../../src/ops/random.js";

const THREE_CLASSES = { kind: "classes", classes: ["a", "b", "c"] };

function build(layers, { shape = [4], target = THREE_CLASSES } = {}) {
  return buildNetwork(networkOptions.parse({ layers }), {
    inputs: { input: { shape } },
    targets: { y: target },
  });
}

test("sizes follow from the data, and an output layer is added", () => {
  expect(build(["flatten", { dense: { units: 5 } }], { shape: [2, 3] }).layers).toEqual([
    { name: "flatten1", type: "flatten", outputShape: ["batch", 6], parameters: 0 },
    { name: "dense1", type: "dense", outputShape: ["batch", 5], parameters: 35 },
    { name: "output", type: "output", outputShape: ["batch", 3], parameters: 18 },
  ]);
});

test.each([
  [[{ dense: { units: 2 } }], { shape: [2, 3, 4] }, [0, "dense"], "in layer dense1, expected"],
  [["output", "flatten"], {}, [0, "output"], "must be the last"],
  [[{ output: { loss: "binaryCrossEntropy" } }], {}, [0, "output", "loss"], "3 classes"],
  [
    [{ output: { classWeights: { d: 2 } } }],
    {},
    [0, "output", "classWeights", "d"],
    'no class "d"',
  ],
])("the impossible network %j is refused at its place", (layers, ends, path, message) => {
  expect(() => build(layers, ends)).toThrow(
    expect.objectContaining({
      path: ["network", "layers", ...path],
      message: expect.stringContaining(message),
    }),
  );
});

const VARIANCES = { xavier: 2 / 500, he: 2 / 200, lecun: 1 / 200 };

test.each(initializers.names.filter((name) => /(Normal|Uniform)$/.test(name)))(
  "%s has its variance",
  (initializer) => {
    const values = initialValues({ name: "w", shape: [200, 300], initializer }, 1);
    const meanSquare = values.reduce((sum, value) => sum + value * value, 0) / values.length;
    expect(meanSquare / VARIANCES[initializer.replace(/[A-Z].*/, "")]).toBeCloseTo(1, 1);
  },
);

test("dropout drops its rate and keeps the mean", () => {
  const scope = {
    training: true,
    random: (purpose, distribution, shape) =>
      random(randomKey(1), { purpose, distribution, shape, dtype: "float32" }),
  };
  const [{ data }] = evaluate([dropout.build(scope, fill(1, [100, 1000]), { rate: 0.2 })]);
  expect(new Set(data)).toEqual(new Set([0, 1.25]));
  expect(data.filter((value) => value === 0).length / data.length).toBeCloseTo(0.2, 2);
});
