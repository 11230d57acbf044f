import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { extract } from "tar";
import { expect, test } from "vitest";
import { publicData } from "../../bench/public-data.js";
import { evaluate, train } from "../../src/index.js";
import { loadArray, loadDataSet } from "../../src/ndarray/files/index.js";
import { NDArray } from "../../src/ndarray/ndarray.js";
import { range } from "../../src/support/lists.js";
import { expectOutputs, shapesOf } from "../interop/dl4j-checks.js";
import { importNetwork, runImported } from "../interop/run-imported.js";
import { refusal, workspace } from "../workflows/harness.js";

const { folder, path, write } = workspace();
const model = (...segments) => publicData("models", "dl4j", ...segments);
const linesIn = (file) => readFileSync(file, "utf8").trim().split("\n");
const arrayOf = (values, shape) =>
  new NDArray({ data: Float32Array.from(values), shape, dtype: "float32" });
const UNTRAINED = "Model_RANDOM_INIT_UNTRAINED.zip";

const recorded = (name, version) =>
  ["", "_Input", "_Output"].map((part) => `${version}/${name}${part}_${version}.bin`);

test.each([
  ["net", "in", "out"].map((name) => `100a/upsampling/${name}.bin`),
  recorded("SyntheticCNN", "100b4"),
  recorded("SyntheticCNN", "100b6"),
  recorded("SyntheticBidirectionalRNNGraph", "100b4"),
  recorded("SyntheticBidirectionalRNNGraph", "100b6"),
  recorded("GravesLSTMCharModelingExample", "100b6"),
])("%s gives its recorded output", async (file, inputFile, outputFile) => {
  const input = await loadArray(model("regression", inputFile));
  const inputShapes = file.includes("CNN") ? shapesOf("input", input) : undefined;
  const network = await importNetwork(model("regression", file), { inputShapes });
  expectOutputs(network, [input], [await loadArray(model("regression", outputFile))]);
});

test.each([
  [1, "output_0_0.bin"],
  [10, "output_1_0.bin"],
])("MLPMoon on %i rows", async (count, output) => {
  const lines = linesIn(model("integration/moon_data_eval.csv")).slice(0, count);
  const cells = lines.flatMap((line) => line.split(",").slice(1));
  const network = await importNetwork(model("integration/MLPMoon", UNTRAINED));
  const expected = await loadArray(model("integration/MLPMoon/predictions", output));
  expectOutputs(network, [arrayOf(cells, [count, 2])], [expected]);
  expect(network.training.optimizer).toEqual({ nesterov: { learningRate: 0.005, momentum: 0.9 } });
});

test.each([
  ["RnnCsvSequenceClassification1", 28.979778, 10.498714],
  ["RnnCsvSequenceClassification2", -5.11493, 65.23713],
])("%s", async (name, centre, spread) => {
  const file = publicData("sequences", "synthetic_control_per_file.tar.gz");
  await extract({ file, cwd: folder, filter: (entry) => /train\/features\/\d\.csv/.test(entry) });
  const series = range(10).flatMap((at) =>
    linesIn(join(folder, `uci_seq/train/features/${at}.csv`)),
  );
  const scaled = series.map((cell) => (Number(cell) - centre) / spread);
  const network = await importNetwork(model("integration", name, UNTRAINED));
  const expected = await loadArray(model("integration", name, "predictions/output_0_0.bin"));
  expectOutputs(network, [arrayOf(scaled, [10, 1, 60])], [expected]);
});

test("LeNet tells the digits of a saved batch", async () => {
  const { features, labels } = await loadDataSet(publicData("models/nd4j/mnist-train-0.bin"));
  const network = await importNetwork(model("mnist-model.zip"));
  const [output] = Object.values(runImported(network, { input: features }));
  const digitsOf = (array) => array.toArray().map((row) => row.indexOf(Math.max(...row)));
  const truth = digitsOf(labels);
  expect(digitsOf(output).filter((digit, at) => digit === truth[at]).length).toBeGreaterThan(58);
});

test.each(["double", "float", "half"])("the custom layer in %s is named", async (type) => {
  const file = model("regression/100b6", `CustomLayerExample_100b6_${type}.bin`);
  const { message } = await refusal(importNetwork(file));
  expect(message).toContain("org.deeplearning4j.regressiontest.customlayer100a.CustomLayer");
});

test.each(["050", "060", "071", "080"])("version %s is refused", async (version) => {
  for (const name of readdirSync(model("regression", version))) {
    const error = await refusal(importNetwork(model("regression", version, name)));
    expect(error.code, name).toBe("unsupported-version");
  }
});

test("the churn model predicts from the raw table with its own normalizer", async () => {
  const data = publicData("tabular", "Churn_Modelling.csv");
  const config = {
    data: { path: data },
    schema: { Gender: { type: "categorical", states: ["Male", "Female"] } },
    target: "Exited",
    transforms: [
      { removeColumns: ["RowNumber", "CustomerId", "Surname"] },
      { toInteger: ["Gender"] },
      { oneHot: ["Geography"] },
      { removeColumns: ["Geography[France]"] },
    ],
    network: { base: { model: model("cookbook_churn_model.zip"), freeze: true } },
  };
  const out = path("churn.zip");
  await train({ source: write("churn.json", JSON.stringify(config)), out });
  const { metrics } = await evaluate({ model: out, data });
  expect(metrics.accuracy).toBeGreaterThan(0.84);
  expect(metrics.auc).toBeGreaterThan(0.8);
});
