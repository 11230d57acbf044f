import * as z from "zod";
import type { TargetCodec } from "../data/target.js";
import { valueDecider } from "../decisions/deciders.js";
import { decisionOptionsIn, intervalOptions } from "../decisions/options.js";
import { coverageOutcomes } from "../metrics/coverage.js";
import { INTERVAL_METRICS, REGRESSION_METRICS } from "../metrics/names.js";
import { joinOutcomes, measureAll, type Outcomes } from "../metrics/outcomes.js";
import { RegressionAccumulator } from "../metrics/regression.js";
import { NO_CLASSES, type Scorer, type TargetHead } from "./supervised/head.js";
import { defineSingleTargetTask } from "./supervised/task.js";

export const regression = defineSingleTargetTask({
  name: "regression",
  description: "Predicts a number, in the target's own units.",
  options: z.strictObject(intervalOptions.shape),
  targetKind: "values",

  head(target, options, { margin }): TargetHead {
    const hasInterval = options.interval !== undefined;
    return {
      options: decisionOptionsIn(options),
      networkTarget: { kind: "values", size: 1 },
      width: 1,
      positiveClass: null,
      metricNames: [...REGRESSION_METRICS, ...(hasInterval ? INTERVAL_METRICS : [])],
      columnNames: ["prediction", ...(hasInterval ? ["lower", "upper"] : [])],
      decider: valueDecider((outputs) => target.decode(outputs), options),
      columns(outputs) {
        const predictions = target.decode(outputs);
        return [predictions, ...(margin === undefined ? [] : boundsOf(predictions, margin))];
      },
      startScoring: () => startScoring(target, margin),
    };
  },
});

function boundsOf(predictions: Float64Array, margin: number): [Float64Array, Float64Array] {
  return [predictions.map((value) => value - margin), predictions.map((value) => value + margin)];
}

function startScoring(target: TargetCodec, margin: number | undefined): Scorer {
  const accumulator = new RegressionAccumulator();
  const coverage = (reach: number): Outcomes => {
    const { truth, outputs } = accumulator.answers();
    return coverageOutcomes(truth, boundsOf(new Float64Array(outputs), reach));
  };
  return {
    add: (truth, outputs) => accumulator.add(truth, target.decode(outputs)),
    result() {
      const { rows, metrics } = accumulator.result();
      const ofInterval = margin === undefined ? {} : measureAll(coverage(margin));
      return { rows, metrics: { ...metrics, ...ofInterval }, ...NO_CLASSES };
    },
    outcomes: () =>
      joinOutcomes([accumulator.outcomes(), ...(margin === undefined ? [] : [coverage(margin)])]),
    answers: () => accumulator.answers(),
  };
}
