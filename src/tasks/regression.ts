import * as z from "zod";
import type { TargetCodec } from "../data/target.js";
import { REGRESSION_METRICS } from "../metrics/names.js";
import { RegressionAccumulator } from "../metrics/regression.js";
import { NO_CLASSES, type Scorer, type TargetHead } from "./supervised/head.js";
import { defineSingleTargetTask } from "./supervised/task.js";

export const regression = defineSingleTargetTask({
  name: "regression",
  description: "Predicts a number, in the target's own units.",
  options: z.strictObject({}),
  targetKind: "values",

  head(target): TargetHead {
    return {
      options: {},
      networkTarget: { kind: "values", size: 1 },
      width: 1,
      positiveClass: null,
      metricNames: REGRESSION_METRICS,
      columnNames: ["prediction"],
      columns: (outputs) => [target.decode(outputs)],
      startScoring: () => startScoring(target),
    };
  },
});

function startScoring(target: TargetCodec): Scorer {
  const accumulator = new RegressionAccumulator();
  return {
    add: (truth, outputs) => accumulator.add(truth, target.decode(outputs)),
    result: () => ({ ...accumulator.result(), ...NO_CLASSES }),
    answers: () => accumulator.answers(),
  };
}
