import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { writeGeneratedImages } from "./generated-images.js";
import { LEARNING_RATE } from "./mlp.js";
import type { TrainingJob } from "./workloads/train.js";

const LAYERS = [
  { conv2d: { filters: 20, kernel: 5, activation: "relu" } },
  { maxPool2d: { size: 2 } },
  { conv2d: { filters: 50, kernel: 5, activation: "relu" } },
  { maxPool2d: { size: 2 } },
  { flatten: {} },
  { dense: { units: 500, activation: "relu" } },
];

const SIZES = { batchSize: 64, rows: 6400, epochs: 2 };

export const LENET: TrainingJob = {
  title: "LeNet",
  ...SIZES,
  write(folder) {
    const files = writeGeneratedImages(folder, [SIZES.rows, 28, 28]);
    const config = join(folder, "experiment.json");
    const optimizer = { adam: { learningRate: LEARNING_RATE } };
    const experiment = {
      data: { format: "idx", ...files, split: { validation: 0 } },
      normalizer: "imageScale",
      network: { layers: LAYERS },
      training: { epochs: SIZES.epochs, batchSize: SIZES.batchSize, optimizer },
    };
    writeFileSync(config, JSON.stringify(experiment));
    return { config, forPeer: { network: "lenet", data: files.path, labels: files.labels } };
  },
};
