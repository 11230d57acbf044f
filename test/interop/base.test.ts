import { copyFileSync, rmSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { check, NDArray, predict, saveArray, train } from "../../src/index.js";
import { loadModel } from "../../src/model/zip.js";
import { sigmoid } from "../../src/ops/functions.js";
import { mean } from "../../src/ops/reductions.js";
import { softmax } from "../../src/ops/softmax.js";
import {
  bytesOf,
  collector,
  csv,
  linesOf,
  predictText,
  recordsOf,
  refusal,
  spread,
  workspace,
} from "../workflows/harness.js";
import { classifier, classify, dense, saveImported, wave } from "./small-networks.js";

const { path, write } = workspace();
const model = path("imported.zip");
const points = linesOf(200, (row) => [spread(row, 37), spread(row * row, 53)]);
const tableOf = (label) =>
  csv(
    "a,b,y",
    points.map(([a, b]) => `${a},${b},${label(a, b)}`),
  );
const text = tableOf((a, b) => (a > b ? "yes" : "no"));
const data = write("data.csv", text);
const TRAINING = { epochs: 30, optimizer: { adam: { learningRate: 0.03 } } };

beforeAll(() => saveImported(model, classifier));

function configOf(network, others = {}) {
  const config = { data: { path: data, split: { test: 0.2 } }, target: "y", network, ...others };
  return write("config.json", JSON.stringify(config));
}

const trained = (network, others, request = {}) =>
  train({ source: configOf(network, others), out: path("model.zip"), ...request });

const weightOf = async (file, name) => (await loadModel(file)).weights.get(name)?.data;

test("a frozen base predicts from raw rows as it does from arrays", async () => {
  const result = await trained({ base: { model, freeze: true } });
  expect([result.steps, result.stopReason, result.warnings.map(({ code }) => code)]).toEqual([
    0,
    "frozen",
    expect.not.arrayContaining(["base-unscaled"]),
  ]);
  const records = recordsOf((await predictText(result.model, text)).text);
  expect(records.map((record) => Number(record["probability[yes]"]))).toEqual(
    points.map((point) => expect.closeTo(classify(point)[1], 5)),
  );
  expect(await weightOf(result.model, "hidden.kernel")).toEqual(wave(16, 1.7));
  expect(bytesOf(result.model).includes(model)).toBe(false);

  const { config } = await check({ source: configOf({ base: { model, freeze: true } }) });
  const again = await train({
    source: write("again.json", JSON.stringify(config)),
    out: path("again.zip"),
  });
  expect(again.weightsSha256).toBe(result.weightsSha256);
});

test("a base is trained further, to the same bits, and keeps its statistics", async () => {
  const copy = path("copy.zip");
  copyFileSync(model, copy);
  const one = await trained({ base: { model } }, { training: TRAINING }, { threads: 1 });
  const other = await trained({ base: { model: copy } }, { training: TRAINING }, { threads: 2 });
  expect(one.metrics.accuracy).toBeGreaterThan(0.9);
  expect(bytesOf(other.model).equals(bytesOf(one.model))).toBe(true);
  expect(await weightOf(one.model, "scaling.mean")).toEqual(Float32Array.of(0.5, 0.25));
  expect(await weightOf(one.model, "hidden.kernel")).not.toEqual(wave(16, 1.7));

  rmSync(copy);
  const set = ["training.epochs=1", "training.optimizer={sgd: {learningRate: 1e-6}}"];
  const further = await train({ source: data, from: other.model, out: path("further.zip"), set });
  expect(further.history[0].loss).toBeLessThan(0.3);
});

test("new layers replace the classifier, or read a layer by its name", async () => {
  const three = write(
    "three.csv",
    tableOf((a) => ["low", "middle", "high"][Math.floor(a * 2.99)]),
  );
  const network = { base: { model, freeze: true }, layers: ["output"] };
  const result = await trained(network, { training: TRAINING }, { data: three });
  const { layers } = await loadModel(result.model);
  expect(layers.map(({ name }) => name)).toEqual(["scaling", "hidden", "drop", "output_new"]);
  expect(await weightOf(result.model, "hidden.kernel")).toEqual(wave(16, 1.7));
  expect(result.metrics.accuracy).toBeGreaterThan(0.6);

  const cut = await check({
    source: configOf({ base: { model }, layers: [{ output: { inputs: ["scaling"] } }] }),
  });
  expect(cut.parameters).toBe(2 + 6);
});

test.each([
  ["one sigmoid unit", sigmoid, text, "probability[yes]"],
  ["a number", (x) => x, tableOf((a) => 1000 * a + 0.5), "prediction"],
])("a base that gives %s keeps its meaning", async (_, activate, rows, column) => {
  const single = await saveImported(path("single.zip"), (builder) => {
    builder.output("y", dense(builder, "only", builder.input("x", ["N", 2]), 1, activate));
  });
  const result = await trained(
    { base: { model: single, freeze: true } },
    {},
    { data: write("rows.csv", rows) },
  );
  expect(result.warnings.map(({ code }) => code)).toContain("base-unscaled");
  const [record] = recordsOf((await predictText(result.model, "a,b\n1,0\n")).text);
  const raw = 2 * Math.sin(1);
  expect(Number(record[column])).toBeCloseTo(
    activate === sigmoid ? 1 / (1 + Math.exp(-raw)) : raw,
    5,
  );
});

test("images reach a base that has its channels first", async () => {
  const base = await saveImported(path("pixels.zip"), (builder) => {
    const input = builder.input("pixels", ["batch", 3, "height", "width"], { channelsFirst: true });
    const means = builder.layer({ name: "pool", type: "Pool" }, () =>
      mean(input, { axes: [2, 3] }),
    );
    builder.output("p", dense(builder, "head", means, 2, softmax));
  });
  const [images, labels, scaled] = ["images.npy", "labels.npy", "scaled.npy"].map(path);
  const bytes = Uint8Array.from({ length: 20 * 4 * 5 * 3 }, (_, index) => (index * index) % 251);
  const pixels = new NDArray({ data: bytes, shape: [20, 4, 5, 3], dtype: "uint8" });
  await saveArray(images, pixels);
  await saveArray(
    labels,
    new NDArray({
      data: Int32Array.from({ length: 20 }, (_, row) => row % 2),
      shape: [20],
      dtype: "int32",
    }),
  );
  await saveArray(scaled, pixels.astype("float32").permute([0, 3, 1, 2]).div(255));
  const others = {
    data: { format: "npy", path: images, labels },
    target: undefined,
    normalizer: "imageScale",
  };
  const joined = await trained({ base: { model: base, freeze: true } }, others);

  const column = async (request, name) => {
    const output = collector();
    await predict({ ...request, stdout: output.stream });
    return recordsOf(output.text()).map((record) => Number(record[name]));
  };
  const direct = await column({ model: base, data: scaled }, "p[1]");
  expect(await column({ model: joined.model, data: images }, "probability[1]")).toEqual(
    direct.map((value) => expect.closeTo(value, 5)),
  );
});

test.each([
  [
    { base: { model } },
    { transforms: [{ removeColumns: ["b"] }] },
    'expected [batch, 2] for the base\'s input "x", got [batch, 1]',
  ],
  [{ base: { model } }, { target: "a" }, "expected 1 outputs"],
  [{ base: { model, freeze: true } }, { training: TRAINING }, "training has no effect"],
  [{ base: { model, loss: "hinge" }, layers: ["output"] }, {}, "network.base.loss has no effect"],
  [{ base: { model }, layers: [{ output: { inputs: ["hiden"] } }] }, {}, "no earlier layer"],
  [
    { base: { model } },
    { task: "autoencoder", target: undefined },
    "is for classification, regression and detection",
  ],
  [{}, {}, "network needs `layers` or `base`"],
])("refuses %j with %j", async (network, others, words) => {
  const error = await refusal(trained(network, others));
  expect([error.exitStatus, error.message]).toEqual([2, expect.stringContaining(words)]);
});
