import { clamp } from "../../support/numbers.js";
import { trainingOptions } from "../../training/options.js";
import { runOptions } from "../../training/run-options.js";
import type { PlanContext } from "../plan.js";
import type { Recipe } from "./kind.js";
import type { SharedOptions } from "./options.js";

type Training = SharedOptions["training"];

const VALIDATION_SHARE = 0.15;
/** With fewer rows, a validation loss is too noisy to choose an epoch by. */
const FEWEST_ROWS_TO_VALIDATE = 50;

/** A recipe's course suits any value of these, so that they can be set or tuned alone. */
const BESIDE_THE_COURSE = ["batchSize", "optimizer"];

/** A length of training in steps, as so many epochs within limits. */
interface Budget {
  readonly steps: number;
  readonly least: number;
  readonly most: number;
}

const FIXED_RUN: Budget = { steps: 2000, least: 10, most: 300 };
const LONGEST_RUN: Budget = { steps: 100_000, least: 20, most: 500 };
const PATIENCE: Budget = { steps: 3000, least: 5, most: 30 };

/** The validation share for a config that gives none. `rows` counts those of the test split. */
export function defaultValidationShare(
  { data, training }: SharedOptions,
  rows: number,
  context: PlanContext,
  hasRecipe = false,
): number {
  const left = 1 - (data.split.test ?? 0);
  const isChosen = saysHowToTrain(training, context, hasRecipe);
  const isAutomatic = !isChosen && rows * left >= FEWEST_ROWS_TO_VALIDATE;
  const isNeeded = isAutomatic || training.earlyStopping !== undefined;
  return isNeeded ? validationShareOf(data.split) : 0;
}

/** The usual share of what the test split leaves. */
export function validationShareOf({ test = 0 }: SharedOptions["data"]["split"]): number {
  return Number((VALIDATION_SHARE * (1 - test)).toPrecision(3));
}

/** Fills in the settings whose defaults follow from the number of rows. */
export function resolveTraining(
  given: Training,
  rows: { readonly train: number; readonly validation: number },
  context: PlanContext,
): Training {
  const batchSize = context.isWritten(["training", "batchSize"])
    ? given.batchSize
    : powerOfTwoNear(rows.train / 100, 16, 256);
  const stepsPerEpoch = Math.ceil(rows.train / batchSize);
  const epochsFor = ({ steps, least, most }: Budget): number =>
    clamp(Math.round(steps / stepsPerEpoch), least, most);

  const stopsByDefault = !saysHowToTrain(given, context) && rows.validation > 0;
  const training = stopsByDefault
    ? trainingOptions.parse({ ...given, earlyStopping: { patience: epochsFor(PATIENCE) } })
    : given;
  const epochs = context.isWritten(["training", "epochs"])
    ? given.epochs
    : epochsFor(training.earlyStopping === undefined ? FIXED_RUN : LONGEST_RUN);
  return { ...training, batchSize, epochs };
}

/** Takes from a recipe whatever the config leaves open. */
export function followRecipe(
  { training, course }: Recipe,
  given: Training,
  rows: { readonly train: number; readonly validation: number },
  context: PlanContext,
): Training {
  const isWritten = (key: string): boolean => context.isWritten(["training", key]);
  // The recipe's optimizer has a decay of its own, which would clash with the config's.
  const isOpen = (key: string): boolean =>
    !isWritten(key) && !(key === "optimizer" && isWritten("weightDecay"));
  const open = Object.fromEntries(Object.entries(training).filter(([key]) => isOpen(key)));
  if (saysHowToTrain(given, context, true)) {
    return trainingOptions.parse({ ...resolveTraining(given, rows, context), ...open });
  }
  const { earlyStopping: _, ...unwatched } = course;
  return trainingOptions.parse({
    ...given,
    ...open,
    ...(rows.validation > 0 ? course : unwatched),
  });
}

/** A limit or a checkpoint setting leaves the default training as it is. */
function saysHowToTrain(given: Training, context: PlanContext, hasRecipe = false): boolean {
  const neutral = [...Object.keys(runOptions.shape), ...(hasRecipe ? BESIDE_THE_COURSE : [])];
  const keys = Object.keys(given).filter((key) => !neutral.includes(key));
  return (
    given.earlyStopping !== undefined || keys.some((key) => context.isWritten(["training", key]))
  );
}

export function powerOfTwoNear(value: number, least: number, most: number): number {
  return clamp(2 ** Math.round(Math.log2(value)), least, most);
}
