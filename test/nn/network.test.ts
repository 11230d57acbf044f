import { expect, test } from "vitest";
import { evaluate } from "../../src/compiler/evaluate.js";
import { Predictor } from "../../src/compiler/predictor.js";
import { initializers } from "../../src/nn/initializers.js";
import { dropout } from "../../src/nn/layers/noise.js";
import { buildNetwork, networkOptions } from "../../src/nn/network.js";
import { initialValues } from "../../src/nn/parameters.js";
import { borrow, fill } from "../../src/ops/leaves.js";
import { matmul } from "../../src/ops/matmul.js";
import { random, randomKey } from "../../src/ops/random.js";
import { permute } from "../../src/ops/shaping.js";
import { trainingOptions } from "../../src/training/options.js";
import { trainNetwork } from "../../src/training/train.js";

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
  [["output", "flatten"], {}, [1, "flatten"], "no layer reads the layer flatten1"],
  [["output", "output"], {}, [1, "output"], "already has an output layer"],
  [[{ flatten: { name: "input" } }], {}, [0, "flatten", "name"], "is taken"],
  [[{ flatten: { inputs: ["later"] } }], {}, [0, "flatten", "inputs", 0], "no earlier layer"],
  [["flatten", "add"], {}, [1, "add"], "takes 2 or more inputs"],
  [
    [{ dense: { units: 3 } }, { add: { inputs: ["input", "dense1"] } }],
    {},
    [1, "add"],
    "[batch, 4] and [batch, 3]",
  ],
  [[{ stack: { inputs: ["input", "input"] } }, "output"], {}, [1, "output"], "one row per example"],
  [[{ unstack: { index: 0 } }], {}, [0, "unstack"], "a stack of 2 parts"],
  [[{ subset: { from: 1, to: 4 } }], {}, [0, "subset"], "features 0 to 3"],
  [[{ reshape: { shape: [3, -1] } }], {}, [0, "reshape"], "in layer reshape1"],
  [[{ embedding: { size: 2 } }], {}, [0, "embedding"], "category indices"],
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

test.each(initializers.names.filter((name) => /^(xavier|he|lecun)/.test(name)))(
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
  const [{ data }] = evaluate([dropout.connect(scope, [fill(1, [100, 1000])], { rate: 0.2 })]);
  expect(new Set(data)).toEqual(new Set([0, 1.25]));
  expect(data.filter((value) => value === 0).length / data.length).toBeCloseTo(0.2, 2);
});

const start = (initializer, shape = [200, 300]) =>
  initialValues({ name: "w", shape, initializer }, 1);
const average = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

test.each([
  [{ uniform: { low: 1, high: 4 } }, 2.5, 0.75],
  [{ normal: { mean: 3, deviation: 0.5 } }, 3, 0.25],
  // scipy.stats.truncnorm(-2, 2).var()
  ["truncatedNormal", 0, 0.7737],
  [{ logNormal: { deviation: 0.5 } }, Math.exp(0.125), (Math.exp(0.25) - 1) * Math.exp(0.25)],
])("%j has its mean and variance", (initializer, mean, variance) => {
  const values = start(initializer);
  expect(Math.abs(average(values) - mean)).toBeLessThan(0.02);
  expect(Math.abs(average(values.map((value) => (value - mean) ** 2)) - variance)).toBeLessThan(
    0.02,
  );
});

test.each([[[30, 7]], [[7, 30]]])("orthogonal %j has orthonormal lines", (shape) => {
  const matrix = borrow({
    data: start({ orthogonal: { gain: 2 } }, shape),
    dtype: "float32",
    shape,
  });
  const turned = permute(matrix, [1, 0]);
  const [{ data }] = evaluate([shape[0] === 7 ? matmul(matrix, turned) : matmul(turned, matrix)]);
  const expected = start({ identity: { gain: 4 } }, [7, 7]);
  expect(expected.filter((_, index) => index % 8 === 0)).toEqual(new Float32Array(7).fill(4));
  expect(Math.max(...data.map((value, index) => Math.abs(value - expected[index])))).toBeLessThan(
    1e-5,
  );
});

test("a graph of two inputs, shared layers and two outputs learns both targets", async () => {
  const layers = [
    { embedding: { inputs: ["kind"], size: 2 } },
    { stack: { inputs: ["point", "embedding1"] } },
    { dense: { name: "shared", units: 16 } },
    { batchNorm: { activation: "tanh" } },
    { unstack: { index: 0 } },
    { unstack: { index: 1, inputs: ["batchNorm1"] } },
    { merge: { inputs: ["unstack1", "unstack2"] } },
    { output: { target: "size", lossWeight: 2 } },
  ];
  const network = buildNetwork(networkOptions.parse({ layers }), {
    inputs: { point: { shape: [2] }, kind: { shape: [1], categories: [3] } },
    targets: { size: { kind: "values", size: 1 }, label: THREE_CLASSES },
  });
  const rows = 32;
  const label = Int32Array.from({ length: rows }, (_, row) => row % 3);
  const point = Float32Array.from({ length: 2 * rows }, (_, index) => Math.sin(index * index));
  const size = Float32Array.from(label, (_, row) => point[2 * row] - point[2 * row + 1]);
  const inputs = { point, kind: Float32Array.from(label) };
  const options = trainingOptions.parse({
    epochs: 300,
    optimizer: { adam: { learningRate: 0.003 } },
  });
  const train = { rows, inputs, targets: { size, label } };
  const { weights } = await trainNetwork({ network, options, seed: 1, train });

  const predicted = new Predictor(network.graph, weights).predict(inputs, rows);
  expect(
    Math.min(...Array.from(label, (truth, row) => predicted.label[3 * row + truth])),
  ).toBeGreaterThan(0.5);
  expect(average(size.map((truth, row) => (truth - predicted.size[row]) ** 2))).toBeLessThan(0.15);
});

test("batchNorm keeps its running statistics through batches of one row", async () => {
  const network = build(["batchNorm"], { shape: [1], target: { kind: "values", size: 1 } });
  const train = {
    rows: 2,
    inputs: { input: Float32Array.of(3, 3) },
    targets: { y: Float32Array.of(0, 1) },
  };
  const options = trainingOptions.parse({ epochs: 1, batchSize: 1 });
  const { weights } = await trainNetwork({ network, options, seed: 1, train });
  expect(weights.get("batchNorm1.variance").data[0]).toBe(1);
  expect(weights.get("batchNorm1.mean").data[0]).toBe(0);
});
