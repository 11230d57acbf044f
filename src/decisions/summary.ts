// A target's decision as `check`, `train` and `inspect` show it.

import type { DecisionOptions, ThresholdRule } from "./options.js";
import type { Decision } from "./stored.js";

export interface ThresholdSummary {
  /** The positive class, or a label. */
  readonly label: string;
  readonly rule: ThresholdRule;
  readonly value: number | null;
}

/** Whatever is fitted is null before training. */
export interface DecisionSummary {
  readonly target: string;
  readonly calibration?: {
    readonly method: NonNullable<DecisionOptions["calibration"]>;
    /** Only where one temperature serves all classes. */
    readonly temperature?: number;
  };
  readonly thresholds?: readonly ThresholdSummary[];
  readonly interval?: { readonly level: number; readonly margin: number | null };
}

/** `rules` lists the labels that have a threshold, in the decision's order. */
export function summariseDecision(
  target: string,
  { calibration: method, interval: level }: DecisionOptions,
  rules: readonly Omit<ThresholdSummary, "value">[],
  { temperature, thresholds, margin }: Decision,
): DecisionSummary {
  const chosen = rules.map((rule, index) => ({ ...rule, value: thresholds?.[index] ?? null }));
  return {
    target,
    ...(method && { calibration: { method, ...(temperature && { temperature }) } }),
    ...(chosen.length > 0 && { thresholds: chosen }),
    ...(level && { interval: { level, margin: margin ?? null } }),
  };
}
