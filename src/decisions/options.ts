// The config keys that say how a network's outputs become decisions.

import * as z from "zod";

export const CALIBRATIONS = ["temperature", "platt", "isotonic"] as const;

export const THRESHOLD_METRICS = ["f1", "accuracy", "balancedAccuracy", "mcc"] as const;

const share = z.number().positive().max(1);

const costs = z.strictObject({
  falsePositive: z.number().positive().default(1).describe("The cost of a false alarm."),
  falseNegative: z.number().positive().default(1).describe("The cost of a miss."),
});

const goal = z
  .strictObject({
    precision: share.optional().describe("The least precision; recall is then made the most of."),
    recall: share.optional().describe("The least recall; precision is then made the most of."),
    costs: costs.optional().describe("The price of each mistake, whose total is made the least."),
  })
  .refine((given) => Object.keys(given).length === 1, {
    error: "expected exactly one of precision, recall and costs",
    params: { hint: "Write, for example, `threshold: { recall: 0.9 }`." },
  });

export const thresholdRule = z.union([z.number().gt(0).lt(1), z.enum(THRESHOLD_METRICS), goal]);

export type ThresholdRule = z.output<typeof thresholdRule>;

export const probabilityOptions = z.object({
  calibration: z
    .enum(CALIBRATIONS)
    .optional()
    .describe("Corrects the probabilities so that they hold on the validation split."),
  threshold: thresholdRule
    .optional()
    .describe(
      "The probability from which the answer is yes: a number, the metric to make the most of on the validation split, or a goal.",
    ),
});

export const labelThresholdOptions = z.object({
  labelThresholds: z
    .record(z.string(), thresholdRule)
    .optional()
    .describe("By label, a threshold in place of the general one."),
});

export const intervalOptions = z.object({
  interval: z
    .number()
    .gt(0)
    .lt(1)
    .optional()
    .describe("The share of true values that should lie from `lower` to `upper`, such as 0.9."),
});

const decisionOptions = z.object({
  ...probabilityOptions.shape,
  ...labelThresholdOptions.shape,
  ...intervalOptions.shape,
});

export type DecisionOptions = z.output<typeof decisionOptions>;

/** They change no weight, and are fitted afresh by every run. */
export const DECISION_KEYS: readonly string[] = Object.keys(decisionOptions.shape);

/** The decision keys that were given, and no others. */
export function decisionOptionsIn(options: DecisionOptions): DecisionOptions {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  return Object.fromEntries(given.filter(([key]) => DECISION_KEYS.includes(key)));
}

/** The first key that needs validation examples. A threshold given as a number needs none. */
export function keyToFit(options: DecisionOptions): string | undefined {
  const isChosen = (rule?: ThresholdRule): boolean =>
    rule !== undefined && typeof rule !== "number";
  const needs = {
    calibration: options.calibration !== undefined,
    threshold: isChosen(options.threshold),
    labelThresholds: Object.values(options.labelThresholds ?? {}).some(isChosen),
    interval: options.interval !== undefined,
  };
  return Object.entries(needs).find(([, isNeeded]) => isNeeded)?.[0];
}
