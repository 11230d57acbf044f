import { networkOptions } from "../../nn/network.js";
import { trainingOptions } from "../../training/options.js";
import type { PlanContext } from "../task.js";
import type { SupervisedOptions } from "./options.js";

type Training = SupervisedOptions["training"];
type Network = NonNullable<SupervisedOptions["network"]>;

const VALIDATION_SHARE = 0.15;
/** With fewer rows, a validation loss is too noisy to choose an epoch by. */
const FEWEST_ROWS_TO_VALIDATE = 50;
const MOST_EPOCHS = 500;
const PATIENCE = 30;

/** The validation share for a config that gives none. `rows` counts those of the test split. */
export function defaultValidationShare(
  { data, training }: SupervisedOptions,
  rows: number,
  context: PlanContext,
): number {
  const left = 1 - (data.split.test ?? 0);
  const isAutomatic = !context.isWritten(["training"]) && rows * left >= FEWEST_ROWS_TO_VALIDATE;
  const isNeeded = isAutomatic || training.earlyStopping !== undefined;
  return isNeeded ? Number((VALIDATION_SHARE * left).toPrecision(3)) : 0;
}

/** Two hidden layers that widen with the rows there are to learn from. */
export function defaultNetwork(trainRows: number): Network {
  const units = powerOfTwoNear(2 * Math.sqrt(trainRows), 32, 256);
  const hidden = [{ dense: { units, activation: "relu" } }, { dropout: { rate: 0.1 } }];
  return networkOptions.parse({ layers: [...hidden, ...hidden] });
}

export function resolveTraining(
  written: Training,
  rows: { readonly train: number; readonly validation: number },
  context: PlanContext,
): Training {
  const batchSize = context.isWritten(["training", "batchSize"])
    ? written.batchSize
    : powerOfTwoNear(rows.train / 100, 16, 256);
  if (context.isWritten(["training"]) || rows.validation === 0) {
    return { ...written, batchSize };
  }
  const earlyStopping = { patience: PATIENCE };
  return trainingOptions.parse({ epochs: MOST_EPOCHS, batchSize, earlyStopping });
}

function powerOfTwoNear(value: number, least: number, most: number): number {
  return Math.min(most, Math.max(least, 2 ** Math.round(Math.log2(value))));
}
