import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { offsetsOf } from "../../src/graph/series.js";
import { trainingOptions } from "../../src/training/options.js";
import { estimateMemory, trainNetwork } from "../../src/training/train.js";
import { FEATURES, seriesNetwork, waves } from "./series-examples.js";

const golden = JSON.parse(
  readFileSync(new URL("../fixtures/truncation.json", import.meta.url), "utf8"),
);
const network = seriesNetwork(golden.layers, { perStep: true });
const options = trainingOptions.parse(golden.training);

test("truncated training agrees with PyTorch, whose state is detached at each cut", async () => {
  const first = network.parameters.map(({ name, shape }) => [
    name,
    { shape, data: Float32Array.from(golden.initial[name]) },
  ]);
  const train = {
    rows: golden.lengths.length,
    offsets: offsetsOf(golden.lengths),
    inputs: { input: Float32Array.from(golden.inputs) },
    targets: { y: Int32Array.from(golden.labels) },
  };
  const outcome = await trainNetwork({ network, options, seed: 0, train, weights: new Map(first) });
  const near = (values) => values.map((value) => expect.closeTo(value, 5));
  expect(outcome.steps).toBe(12);
  expect(outcome.history.map(({ loss }) => loss)).toEqual(near(golden.losses));
  for (const [name, values] of Object.entries(golden.final)) {
    expect([...outcome.weights.get(name).data], name).toEqual(near(values));
  }
});

test("a causal convolution sees across the cuts", async () => {
  const conv1d = { filters: 3, kernel: 3, dilation: 3, padding: "causal" };
  const causal = seriesNetwork([{ conv1d }, { gru: { units: 3 } }], { perStep: true });
  const lossWith = async (truncate) => {
    const optimizer = { sgd: { learningRate: 1e-20 } };
    const still = trainingOptions.parse({ epochs: 1, truncate, optimizer });
    const train = waves([13, 2, 21, 8], true);
    const { history } = await trainNetwork({ network: causal, options: still, seed: 1, train });
    return history[0].loss;
  };
  expect(await lossWith(4)).toBeCloseTo(await lossWith(undefined), 6);
});

test("memory is planned for a piece, however long the series", () => {
  expect(estimateMemory(network, options, 1e6)).toEqual(estimateMemory(network, options, 4));
});

test("the doctor finds a bad value in a later piece", async () => {
  const train = waves([3, 14, 9], true);
  train.inputs.input[(3 + 10) * FEATURES] = Number.POSITIVE_INFINITY;
  train.inputs.input[(3 + 10) * FEATURES + 1] = Number.NaN;
  const locate = ({ row, step }) => ({ file: `${row}.csv`, line: step, column: "x", value: "NaN" });
  const failure = await trainNetwork({ network, options, seed: 0, train, locate }).catch((e) => e);
  expect(failure.diagnosis.step).toBe(3);
  expect(`${failure.message} ${failure.hint}`).toContain("1.csv, line 10");
});

test.each([
  ['"y" has one for the whole series', [{ lstm: { units: 2, output: "last" } }], false],
  ["bidirectional layer needs a whole", [{ gru: { units: 2, bidirectional: "add" } }], true],
  [
    '"repeat1" needs a whole series',
    [{ gru: { units: 2, output: "last" } }, { repeat: { inputs: ["gru1", "input"] } }],
    true,
  ],
])("truncate is refused where %s", (message, layers, perStep) => {
  expect(() => estimateMemory(seriesNetwork(layers, { perStep }), options)).toThrow(message);
});
