// Warnings that a model's scores may mean less than they seem to.

import { counted, type DataLog } from "../../data/log.js";
import type { TargetCodec } from "../../data/target.js";
import { quote } from "../../support/errors.js";
import { itemAt, valueAt } from "../../support/lists.js";
import type { ExampleBatch } from "../kinds/kind.js";
import type { Evaluation } from "../model.js";

/** Of two classes, one then has a tenth of the examples or less. */
const IMBALANCED_RATIO = 9;
const FEWEST_SCORED_ROWS = 10;
/** A model that removes this share of the trivial answer's error is better, however few the rows. */
const CLEAR_GAIN = 0.3;
/** In standard errors of a model that guesses. */
const BEYOND_CHANCE = 2.5;

export function warnOfImbalance(
  targets: readonly TargetCodec[],
  { truth }: ExampleBatch,
  log: DataLog,
): void {
  for (const { name, classes } of targets) {
    if (classes === null) {
      continue;
    }
    const counts = countClasses(valueAt(truth, name), classes.length);
    const least = counts.reduce((left, right) => Math.min(left, right));
    const most = counts.reduce((left, right) => Math.max(left, right));
    if (most >= IMBALANCED_RATIO * least) {
      const classWith = (count: number): string => quote(itemAt(classes, counts.indexOf(count)));
      log.tally("class-imbalance", "", 1, (count) => {
        const others = count > 1 ? ` (and ${counted(count - 1, "more target")})` : "";
        const sizes = `${classWith(least)} has ${counted(least, "training example")} and ${classWith(most)} has ${most}`;
        return `target ${quote(name)}${others} is imbalanced: ${sizes}; accuracy will flatter the model, so judge it by recall, auprc or mcc`;
      });
    }
  }
}

function countClasses(truth: Float64Array, classCount: number): Int32Array {
  const counts = new Int32Array(classCount);
  for (let row = 0; row < truth.length; row++) {
    const index = truth[row] ?? Number.NaN;
    // A step of a series may have no label.
    if (index >= 0) {
      counts[index] = (counts[index] ?? 0) + 1;
    }
  }
  return counts;
}

/** Compares the model with one answer for all of the held-out rows. */
export function warnOfNoSkill(evaluation: Evaluation & { split: string }, log: DataLog): void {
  const parts = evaluation.targets ?? [{ ...evaluation, name: undefined }];
  for (const part of parts.filter(({ rows }) => rows >= FEWEST_SCORED_ROWS)) {
    const comparison = part.confusion === null ? compareWithMean(part) : compareWithMajority(part);
    if (comparison !== undefined) {
      const model = part.name === undefined ? "the model" : `the model of ${quote(part.name)}`;
      log.warn({
        code: "no-better-than-baseline",
        message: `on the ${evaluation.split} split ${model} is no better, beyond chance, than ${comparison}; train for longer, or look for inputs that tell more`,
      });
    }
  }
}

/** Undefined if the model is better. */
function compareWithMajority({ rows, perClass, metrics }: Evaluation): string | undefined {
  const classes = [...(perClass ?? [])].sort((left, right) => right.support - left.support);
  const { label, support } = itemAt(classes, 0);
  const accuracy = metrics.accuracy ?? 0;
  const trivial = support / rows;
  // A model that gives up accuracy to find a rare class still shows in the correlation.
  const evidence = (metrics.mcc ?? 0) * Math.sqrt(rows * (classes.length - 1));
  if (accuracy - trivial >= CLEAR_GAIN * (1 - trivial) || evidence >= BEYOND_CHANCE) {
    return undefined;
  }
  return `always answering ${quote(label)} (accuracy ${brief(accuracy)} against ${brief(trivial)})`;
}

function compareWithMean({ rows, metrics: { r2, rmse } }: Evaluation): string | undefined {
  if (typeof r2 !== "number" || typeof rmse !== "number") {
    return undefined;
  }
  if (r2 >= CLEAR_GAIN || r2 * rows >= BEYOND_CHANCE ** 2) {
    return undefined;
  }
  return `always answering the mean (rmse ${brief(rmse)} against ${brief(rmse / Math.sqrt(1 - r2))})`;
}

function brief(value: number): number {
  return Number(value.toPrecision(3));
}
