import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { range } from "../src/support/lists.js";
import { seededUniform } from "./generated-table.js";
import { LEARNING_RATE } from "./mlp.js";
import type { TrainingJob } from "./workloads/train.js";

const [STEPS, FEATURES, UNITS, CLASSES] = [100, 32, 128, 10];
const SIZES = { batchSize: 32, rows: 320, epochs: 12 };

/** Noise, as one row for each step. */
function writeSeries(path: string): void {
  const draw = seededUniform();
  const channels = range(FEATURES);
  const lines = range(SIZES.rows * STEPS).map((row) => {
    const series = Math.floor(row / STEPS);
    return [series, row % STEPS, ...channels.map(() => draw().toFixed(3)), series % CLASSES].join();
  });
  const header = ["id", "step", ...channels.map((channel) => `x${channel}`), "label"].join();
  writeFileSync(path, `${[header, ...lines].join("\n")}\n`);
}

export const LSTM: TrainingJob = {
  title: `an LSTM ${FEATURES}→${UNITS}, ${STEPS} steps,`,
  ...SIZES,
  write(folder) {
    const data = join(folder, "series.csv");
    const config = join(folder, "experiment.json");
    writeSeries(data);
    const optimizer = { adam: { learningRate: LEARNING_RATE } };
    const experiment = {
      data: { path: data, sequence: { by: "id", orderBy: "step" }, split: { validation: 0 } },
      target: "label",
      task: "classification",
      network: { layers: [{ lstm: { units: UNITS, output: "last" } }] },
      training: { epochs: SIZES.epochs, batchSize: SIZES.batchSize, optimizer },
    };
    writeFileSync(config, JSON.stringify(experiment));
    return { config, forPeer: { network: "lstm", data, sizes: [STEPS, FEATURES, UNITS, CLASSES] } };
  },
};
