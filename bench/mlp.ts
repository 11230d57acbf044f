import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { itemAt } from "../src/support/lists.js";
import { writeGeneratedTable } from "./generated-table.js";
import type { TrainingJob } from "./workloads/train.js";

export const LEARNING_RATE = 0.001;

/** A ReLU classifier and the size of its data. */
export interface Mlp {
  /** Inputs, hidden units, classes. */
  readonly sizes: readonly number[];
  readonly batchSize: number;
  readonly rows: number;
  readonly epochs: number;
}

interface MlpFiles {
  readonly data: string;
  readonly config: string;
  readonly model: string;
}

/** Writes generated data and a config that trains the network on all of it. */
export function writeExperiment(folder: string, { sizes, batchSize, rows, epochs }: Mlp): MlpFiles {
  const data = join(folder, "generated.csv");
  const config = join(folder, "experiment.json");
  writeGeneratedTable(data, { rows, features: itemAt(sizes, 0), classes: itemAt(sizes, -1) });
  const hidden = sizes.slice(1, -1).map((units) => ({ dense: { units, activation: "relu" } }));
  const experiment = {
    data: { path: data, split: { validation: 0 } },
    target: "label",
    task: "classification",
    normalizer: "standardize",
    network: { layers: [...hidden, { output: { loss: "crossEntropy" } }] },
    training: { epochs, batchSize, optimizer: { adam: { learningRate: LEARNING_RATE } } },
  };
  writeFileSync(config, JSON.stringify(experiment));
  return { data, config, model: join(folder, "model.zip") };
}

export function mlpJob(mlp: Mlp): TrainingJob {
  return {
    ...mlp,
    title: mlp.sizes.join("-"),
    write(folder) {
      const { config, data } = writeExperiment(folder, mlp);
      return { config, forPeer: { network: "mlp", sizes: mlp.sizes, data } };
    },
  };
}
