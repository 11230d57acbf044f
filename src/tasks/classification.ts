import * as z from "zod";
import type { OutputColumn } from "../data/writers/index.js";
import { classDecider, reaches } from "../decisions/deciders.js";
import { decisionOptionsIn, probabilityOptions } from "../decisions/options.js";
import {
  ClassificationAccumulator,
  type ClassRule,
  likeliestClass,
} from "../metrics/classification.js";
import { CLASSIFICATION_METRICS, topKMetrics } from "../metrics/names.js";
import { ConfigError, quote } from "../support/errors.js";
import { itemAt, range } from "../support/lists.js";
import { suggestName } from "../support/suggest.js";
import { probabilityColumns, type Scorer, type TargetHead } from "./supervised/head.js";
import { defineSingleTargetTask } from "./supervised/task.js";

export const classification = defineSingleTargetTask({
  name: "classification",
  description: "Predicts one of the target's classes, with a probability for each.",
  options: z.strictObject({
    positiveClass: z
      .string()
      .optional()
      .describe("Of two classes, the one that the metrics describe. Defaults to the last."),
    ...probabilityOptions.shape,
  }),
  targetKind: "classes",

  head(target, options, { thresholds: [threshold] = [] }): TargetHead {
    const classes = target.classes ?? [];
    const positiveClass = choosePositiveClass(target.name, classes, options.positiveClass);
    if (options.threshold !== undefined) {
      requireTwoClasses(target.name, classes);
    }
    const classOf =
      threshold === undefined
        ? likeliestClass
        : byThreshold(classes.indexOf(positiveClass ?? ""), threshold);
    const topK = topKMetrics(classes.length);
    return {
      options: { ...(positiveClass !== null && { positiveClass }), ...decisionOptionsIn(options) },
      networkTarget: { kind: "classes", classes },
      width: classes.length,
      positiveClass,
      metricNames: [...CLASSIFICATION_METRICS, ...topK.map(({ name }) => name)],
      columnNames: ["prediction", ...classes.map((label) => `probability[${label}]`)],
      decider: classDecider(classes, positiveClass, options),
      classOf,
      columns: (probabilities) => predictionColumns(probabilities, classes, classOf),
      startScoring: () => startScoring(classes, positiveClass, classOf),
    };
  },
});

function choosePositiveClass(
  target: string,
  classes: readonly string[],
  wanted: string | undefined,
): string | null {
  if (wanted === undefined) {
    return classes.length === 2 ? itemAt(classes, -1) : null;
  }
  if (classes.length !== 2) {
    throw new ConfigError({
      code: "dead-key",
      path: ["positiveClass"],
      message: `positiveClass has no effect, because ${quote(target)} has ${classes.length} classes`,
      hint: "Remove it. With more than two classes, the metrics are means over all of them.",
    });
  }
  if (!classes.includes(wanted)) {
    throw new ConfigError({
      code: "unknown-class",
      path: ["positiveClass"],
      message: `${quote(target)} has no class ${quote(wanted)}`,
      hint: suggestName(wanted, classes),
    });
  }
  return wanted;
}

function requireTwoClasses(target: string, { length }: readonly string[]): void {
  if (length !== 2) {
    throw new ConfigError({
      code: "dead-key",
      path: ["threshold"],
      message: `threshold has no effect, because ${quote(target)} has ${length} classes`,
      hint: "Remove it, or set `task: multiLabel` to give each class a yes or no of its own.",
    });
  }
}

function byThreshold(positive: number, threshold: number): ClassRule {
  return (probabilities, row) =>
    reaches(probabilities[2 * row + positive] ?? 0, threshold) ? positive : 1 - positive;
}

function predictionColumns(
  probabilities: Float32Array,
  classes: readonly string[],
  classOf: ClassRule,
): OutputColumn[] {
  const width = classes.length;
  const rows = range(probabilities.length / width);
  const labels = rows.map((row) => itemAt(classes, classOf(probabilities, row, width)));
  return [labels, ...probabilityColumns(probabilities, width)];
}

function startScoring(
  classes: readonly string[],
  positiveClass: string | null,
  classOf: ClassRule,
): Scorer {
  const accumulator = new ClassificationAccumulator(classes, positiveClass, classOf);
  return {
    add: (truth, probabilities) => accumulator.add(truth, probabilities),
    result: () => accumulator.result(),
    curves: () => accumulator.curves(),
    outcomes: () => accumulator.outcomes(),
    answers: () => accumulator.answers(),
  };
}
