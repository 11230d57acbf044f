// Published TensorFlow 1 and SameDiff graphs, against the outputs that were published with them.

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { publicData } from "../../bench/public-data.js";
import { train } from "../../src/index.js";
import { loadArray } from "../../src/ndarray/files/index.js";
import { expectRecorded } from "../interop/recorded-case.js";
import { importNetwork } from "../interop/run-imported.js";
import { workspace } from "../workflows/harness.js";

const files = workspace();

const numbersIn = (text) =>
  text
    .trim()
    .split(/[\s,]+/)
    .map(Number);
const graphs = readdirSync(publicData("models", "tensorflow"));

function recordedIn(folder, kind) {
  const suffix = `.${kind}.csv`;
  const read = (name) => numbersIn(readFileSync(join(folder, name), "utf8"));
  const entries = readdirSync(folder)
    .filter((name) => name.endsWith(suffix))
    .map((name) => [
      name.replace(suffix, ""),
      { shape: read(name.replace(/csv$/, "shape")), data: read(name) },
    ]);
  return Object.fromEntries(entries);
}

test("there are nine TensorFlow graphs", () => {
  expect(graphs).toHaveLength(9);
});

describe.each(graphs)("%s", (name) => {
  test.each(["frozen_model.pb", "frozen_graph.pbtxt"])(
    "%s gives the recorded output",
    async (file) => {
      const folder = publicData("models", "tensorflow", name);
      // This one declares an open batch, and yet adds a 3 × 3 constant to its transpose.
      const inputShapes = new Map(name === "transpose" ? [["input", [3, 3]]] : []);
      expectRecorded(await importNetwork(join(folder, file), { inputShapes }), {
        inputs: recordedIn(folder, "placeholder"),
        outputs: recordedIn(folder, "prediction"),
      });
    },
  );
});

async function expectSameDiff(name, input) {
  const inputShapes = new Map([["in", input.shape]]);
  const network = await importNetwork(publicData("models", "samediff", `${name}.fb`), {
    inputShapes,
  });
  const output = await loadArray(publicData("models", "samediff", `${name}_output_0_out.bin`));
  const out = { shape: output.shape, data: output.toArray().flat() };
  expectRecorded(network, { inputs: { in: input }, outputs: { out } });
}

test("SameDiff's dense network gives the recorded output", async () => {
  const rows = readFileSync(
    publicData("models", "dl4j", "integration", "moon_data_eval.csv"),
    "utf8",
  );
  await expectSameDiff("MLPMoonSD", { shape: [1, 2], data: numbersIn(rows).slice(1, 3) });
});

test("SameDiff's LSTM gives the recorded output", async () => {
  const archive = publicData("sequences", "synthetic_control_per_file.tar.gz");
  const series = Array.from({ length: 10 }, (_, index) =>
    execFileSync("tar", ["-xOzf", archive, `uci_seq/train/features/${index}.csv`], {
      encoding: "utf8",
    }),
  );
  // The mean and deviation of all the training series.
  const data = series.flatMap(numbersIn).map((value) => (value - 29.871785) / 10.539398);
  await expectSameDiff("RnnCsvSequenceClassification1SD", { shape: [10, 1, 60], data });
});

test("a float64 graph is trained further under a new head", async () => {
  const config = {
    data: { path: publicData("tabular", "winequality-red.csv"), split: { test: 0.2 } },
    target: "quality",
    task: "regression",
    transforms: [{ keepColumns: ["alcohol", "sulphates", "pH", "density", "volatile acidity"] }],
    normalizer: "standardize",
    network: {
      base: { model: publicData("models", "tensorflow", "mlp_00", "frozen_model.pb") },
      layers: ["output"],
    },
    training: { epochs: 30, optimizer: { adam: { learningRate: 0.01 } } },
  };
  const source = files.write("wine.json", JSON.stringify(config));
  const { metrics } = await train({ source, out: files.path("wine.zip") });
  expect(metrics.r2).toBeGreaterThan(0.2);
});
