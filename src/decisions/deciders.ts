// For each kind of target: how its decision is fitted, and what that does to the outputs.

import { itemAt } from "../support/lists.js";
import { calibrateClasses, fitClassCalibration } from "./class-calibration.js";
import { conformalMargin } from "./conformal.js";
import { calibrateLabels, fitLabelCalibration } from "./label-calibration.js";
import type { DecisionOptions } from "./options.js";
import type { Decision, Warn } from "./stored.js";
import type { ThresholdSummary } from "./summary.js";
import { columnOf } from "./tallies.js";
import { chooseThreshold, EVEN_ODDS } from "./thresholds.js";

export interface Decider {
  /** The labels that have a threshold, in the decision's order. */
  readonly rules: readonly Omit<ThresholdSummary, "value">[];
  /** The parts that its decision has, each with its length; 1 for a number. */
  readonly parts: Readonly<Partial<Record<keyof Decision, number>>>;
  /** From the network's own outputs for the validation examples. */
  fit(truth: Float64Array, outputs: Float32Array, warn: Warn): Decision;
  calibrate(decision: Decision, outputs: Float32Array): Float32Array;
}

/** Probabilities are 32-bit numbers, and one that is written as 0.7 must reach 0.7. */
export function reaches(probability: number, threshold: number): boolean {
  return probability >= Math.fround(threshold);
}

/** A threshold needs a positive class. */
export function classDecider(
  classes: readonly string[],
  positiveClass: string | null,
  { calibration, threshold }: DecisionOptions,
): Decider {
  const width = classes.length;
  const hasThreshold = threshold !== undefined && positiveClass !== null;
  const rules = hasThreshold ? [{ label: positiveClass, rule: threshold }] : [];
  const curves = width === 2 ? 1 : width;
  return {
    rules,
    parts: {
      ...(calibration && (calibration === "temperature" ? { temperature: 1 } : { curves })),
      ...(hasThreshold && { thresholds: 1 }),
    },
    fit(truth, outputs, warn): Decision {
      const rows = { classes, truth, probabilities: outputs };
      const fitted = calibration ? fitClassCalibration(calibration, rows, warn) : {};
      if (!hasThreshold) {
        return fitted;
      }
      const positive = classes.indexOf(positiveClass);
      const probabilities = columnOf(calibrateClasses(fitted, outputs, width), width, positive);
      const answers = truth.map((actual) => (actual === positive ? 1 : 0));
      const question = { label: positiveClass, probabilities, answers };
      return { ...fitted, thresholds: [chooseThreshold(threshold, question, warn)] };
    },
    calibrate: (decision, outputs) => calibrateClasses(decision, outputs, width),
  };
}

/** `answersOf` turns the truth into [rows, labels] of 0 and 1. */
export function labelDecider(
  labels: readonly string[],
  answersOf: (truth: Float64Array) => Float32Array,
  { calibration, threshold, labelThresholds }: DecisionOptions,
): Decider {
  const width = labels.length;
  const ownRules = new Map(Object.entries(labelThresholds ?? {}));
  const hasThresholds = threshold !== undefined || labelThresholds !== undefined;
  const rules = (hasThresholds ? labels : []).map((label) => {
    return { label, rule: ownRules.get(label) ?? threshold ?? EVEN_ODDS };
  });
  return {
    rules,
    parts: { ...(calibration && { curves: width }), ...(hasThresholds && { thresholds: width }) },
    fit(truth, outputs, warn): Decision {
      const answers = answersOf(truth);
      const rows = { labels, answers, probabilities: outputs };
      const fitted = calibration ? fitLabelCalibration(calibration, rows, warn) : {};
      const calibrated = calibrateLabels(fitted, outputs);
      const thresholds = rules.map(({ rule }, index) => {
        const question = {
          label: itemAt(labels, index),
          probabilities: columnOf(calibrated, width, index),
          answers: columnOf(answers, width, index),
        };
        return chooseThreshold(rule, question, warn);
      });
      return hasThresholds ? { ...fitted, thresholds } : fitted;
    },
    calibrate: calibrateLabels,
  };
}

/** `decode` brings the outputs to the target's own units. */
export function valueDecider(
  decode: (outputs: Float32Array) => Float64Array,
  { interval }: DecisionOptions,
): Decider {
  return {
    rules: [],
    parts: interval ? { margin: 1 } : {},
    fit: (truth, outputs) =>
      interval ? { margin: conformalMargin(interval, truth, decode(outputs)) } : {},
    calibrate: (_, outputs) => outputs,
  };
}
