// A release's model zips, each with what it predicted. models.json says from which data.

import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import {
  exportModel,
  importModel,
  loadModel,
  NDArray,
  predict,
  saveArray,
  train,
} from "../../src/index.js";
import { type Experiment, experiments } from "./experiments.js";
import { writeJson } from "./inputs.js";

const IMPORTED_ROWS = 3;

export async function writeModels(): Promise<void> {
  mkdirSync("models");
  mkdirSync("predictions");
  const dataByModel: Record<string, string | undefined> = {};
  for (const [name, { config, predicts }] of Object.entries<Experiment>(experiments)) {
    const out = `models/${name}.zip`;
    await train({ source: writeJson(`${name}.json`, config), out });
    rmSync(`${name}.json`);
    rmSync(`${out}.checkpoints`, { recursive: true, force: true });
    if (predicts !== undefined) {
      await writeObservations(out, predicts);
    }
    dataByModel[name] = predicts ?? config.data?.path;
  }

  const out = "models/encoder.zip";
  await exportModel({ model: "models/autoencoder.zip", format: "encoder", out });
  dataByModel.encoder = dataByModel.autoencoder;
  dataByModel.imported = await writeImported();

  for (const [name, data] of Object.entries(dataByModel)) {
    await predict({ model: `models/${name}.zip`, data, out: `predictions/${name}.csv` });
  }
  writeJson("models.json", dataByModel);
}

async function writeObservations(policy: string, file: string): Promise<void> {
  const { columns } = await loadModel(policy);
  const names = columns.map(({ name }) => name);
  const rows = [-0.2, 0.05, 0.3].map((size) => names.map((_, at) => size / 2 ** at));
  writeFileSync(file, [names, ...rows].map((cells) => `${cells.join(",")}\n`).join(""));
}

/** Takes a network through ONNX and back, and gives the file of its inputs. */
async function writeImported(): Promise<string> {
  const onnx = "network.onnx";
  const network = { model: "models/regression.zip", networkOnly: true };
  await exportModel({ ...network, format: "onnx", out: onnx });
  const { inputs } = await importModel({ model: onnx, out: "models/imported.zip" });
  rmSync(onnx);

  const width = Number(inputs[0]?.shape[1]);
  const data = Float32Array.from({ length: IMPORTED_ROWS * width }, (_, at) => (at % 7) / 4 - 1);
  const file = "data/features.npy";
  await saveArray(file, new NDArray({ data, dtype: "float32", shape: [IMPORTED_ROWS, width] }));
  return file;
}
