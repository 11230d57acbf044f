import * as z from "zod";
import type { OutputColumn } from "../data/writers/index.js";
import { ClassificationAccumulator, likeliestClass } from "../metrics/classification.js";
import { CLASSIFICATION_METRICS, topKMetrics } from "../metrics/names.js";
import { ConfigError, quote } from "../support/errors.js";
import { itemAt, range } from "../support/lists.js";
import { suggestName } from "../support/suggest.js";
import type { Scorer, TargetHead } from "./supervised/head.js";
import { defineSingleTargetTask } from "./supervised/task.js";

export const classification = defineSingleTargetTask({
  name: "classification",
  description: "Predicts one of the target's classes, with a probability for each.",
  options: z.strictObject({
    positiveClass: z
      .string()
      .optional()
      .describe("Of two classes, the one that the metrics describe. Defaults to the last."),
  }),
  targetKind: "classes",

  head(target, options): TargetHead {
    const classes = target.classes ?? [];
    const positiveClass = choosePositiveClass(target.name, classes, options.positiveClass);
    const topK = topKMetrics(classes.length);
    return {
      options: positiveClass === null ? {} : { positiveClass },
      networkTarget: { kind: "classes", classes },
      width: classes.length,
      positiveClass,
      metricNames: [...CLASSIFICATION_METRICS, ...topK.map(({ name }) => name)],
      columnNames: ["prediction", ...classes.map((label) => `probability[${label}]`)],
      columns: (probabilities) => predictionColumns(probabilities, classes),
      startScoring: () => startScoring(classes, positiveClass),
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

function predictionColumns(
  probabilities: Float32Array,
  classes: readonly string[],
): OutputColumn[] {
  const width = classes.length;
  const rows = range(probabilities.length / width);
  const labels = rows.map((row) => itemAt(classes, likeliestClass(probabilities, row, width)));
  const byClass = range(width).map((index) =>
    new Float32Array(rows.length).map((_, row) => probabilities[row * width + index] ?? Number.NaN),
  );
  return [labels, ...byClass];
}

function startScoring(classes: readonly string[], positiveClass: string | null): Scorer {
  const accumulator = new ClassificationAccumulator(classes, positiveClass);
  return {
    add: (truth, probabilities) => accumulator.add(truth, probabilities),
    result: () => accumulator.result(),
    curves: () => accumulator.curves(),
    answers: () => accumulator.answers(),
  };
}
