import * as z from "zod";
import { layerTrainingOptions } from "../nn/layer-training.js";
import { updaters } from "../nn/updaters/index.js";
import { runOptions } from "./run-options.js";

const earlyStopping = z.strictObject({
  patience: z.int().positive().default(10).describe("Epochs without improvement before stopping."),
  minDelta: z
    .number()
    .nonnegative()
    .default(0)
    .describe("The least fall in validation loss that resets the patience."),
});

export const trainingOptions = z.strictObject({
  epochs: z.int().positive().default(30).describe("The most passes over the training rows."),
  batchSize: z
    .int()
    .positive()
    .default(32)
    .describe("Rows per step. The last batch may be smaller."),
  shuffle: z.boolean().default(true).describe("Visit the rows in a new order in each epoch."),
  truncate: z
    .int()
    .positive()
    .max(2 ** 31 - 1)
    .optional()
    .describe("Cuts series into pieces of this many steps. State crosses a cut; gradients do not."),
  ...layerTrainingOptions.shape,
  optimizer: updaters.choice().prefault("adam").describe("How gradients change the parameters."),
  l1: z.number().nonnegative().default(0).describe("Penalises l1 · Σ|w| over the weights."),
  l2: z.number().nonnegative().default(0).describe("Penalises l2 · Σw² / 2 over the weights."),
  earlyStopping: earlyStopping
    .optional()
    .describe("Stop when the validation loss stops falling, and keep the best epoch's weights."),
  ...runOptions.shape,
});

export type TrainingOptions = z.output<typeof trainingOptions>;
export type EarlyStoppingOptions = z.output<typeof earlyStopping>;
