import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { publicData } from "../../bench/public-data.js";
import { groupAt, readHdf5 } from "../../src/interop/keras/hdf5.js";
import { loadArray } from "../../src/ndarray/files/index.js";
import { NDArray } from "../../src/ndarray/ndarray.js";
import { importNetwork, runImported } from "../interop/run-imported.js";

const root = publicData("models", "keras");
const WITHOUT_OUTPUTS = "with_outputs/simple_lstm_tf_keras_2_model.h5";

function filesIn(folder) {
  return readdirSync(join(root, folder)).map((name) => `${folder}/${name}`);
}

function expectOutput(network, input, expected) {
  const [name] = network.inputs.keys();
  const feed = new NDArray({ data: input.data, shape: input.shape, dtype: "float32" });
  const [actual] = Object.values(runImported(network, { [name]: feed }));
  expect(actual.shape).toEqual(expected.shape);
  const errors = expected.data.map((value, index) => Math.abs(value - actual.data[index]));
  expect(Math.max(...errors)).toBeLessThan(1e-4);
}

async function expectRecorded(network, file) {
  const recorded = await readHdf5(readFileSync(join(root, file)), file);
  const first = (group) => [...groupAt(recorded, group).arrays.values()][0];
  expectOutput(network, first("inputs"), first("predictions"));
}

test.each(
  filesIn("with_outputs").filter((file) => file.endsWith("_model.h5") && file !== WITHOUT_OUTPUTS),
)("%s gives its recorded output", async (file) => {
  const network = await importNetwork(join(root, file));
  await expectRecorded(network, file.replace("_model", "_inputs_and_outputs"));
});

test("JSON and weights give the recorded output", async () => {
  const stem = "mnist_mlp/mnist_mlp_tf_keras_2";
  const weights = join(root, `${stem}_weights.h5`);
  const network = await importNetwork(join(root, `${stem}_config.json`), { weights });
  await expectRecorded(network, `${stem}_inputs_and_outputs.h5`);
});

test("convolution with batch normalisation gives the recorded output", async () => {
  const path = (name) => join(root, "cnn_batch_norm", name);
  const network = await importNetwork(path("cnn_batch_norm.h5"));
  const input = await loadArray(path("input.npy"));
  const floats = { shape: input.shape, data: Float32Array.from(input.data) };
  expectOutput(network, floats, await loadArray(path("predictions.npy")));
});

test.each([...filesIn("models_only"), WITHOUT_OUTPUTS])("%s loads and runs", async (file) => {
  const network = await importNetwork(join(root, file));
  const feeds = [...network.inputs].map(([name, { tensor }]) => {
    const shape = tensor.shape.map((size) => (typeof size === "number" ? size : 2));
    const data = new Float32Array(shape.reduce((count, size) => count * size)).fill(1);
    return [name, new NDArray({ data, shape, dtype: "float32" })];
  });
  for (const output of Object.values(runImported(network, Object.fromEntries(feeds)))) {
    expect(output.shape[0]).toBe(2);
    expect(output.data.every(Number.isFinite)).toBe(true);
  }
});
