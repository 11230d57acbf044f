import { asPrice, COLUMNS, csv, sampleLines } from "../workflows/harness.js";

export const LINES = sampleLines(80, asPrice);
export const TABLE = csv(COLUMNS, LINES);
export const RATE = "training.optimizer.sgd.learningRate";

/** A config whose trials take a few milliseconds. */
export const tinyConfig = (path, search) =>
  JSON.stringify({
    data: { path, split: { test: 0.2, validation: 0.2 } },
    target: "y",
    transforms: [{ removeColumns: ["id"] }],
    network: { layers: [{ dense: { units: 3, activation: "tanh" } }] },
    training: { epochs: 4, batchSize: 16, optimizer: "sgd" },
    search: { space: { [RATE]: { log: [0.001, 0.3] } }, ...search },
  });

export const withoutTimes = (trials) => trials.map(({ seconds: _, ...trial }) => trial);
