// The level and the spread by which a window's target, and its forecast, are scaled.

import { Moments } from "../../data/summaries/moments.js";
import { itemAt } from "../../support/lists.js";
import type { Series, Step } from "./series.js";
import type { TargetScaling } from "./stored.js";

/** Of the mean change from step to step. It keeps a flat window from magnifying what follows. */
const LEAST_SPREAD_SHARE = 0.5;

export function fitTargetScaling(training: readonly Series[], relative: boolean): TargetScaling {
  const values = new Moments();
  const changes = new Moments();
  for (const { steps } of training) {
    for (const [index, { value }] of steps.entries()) {
      values.add(value);
      if (index > 0) {
        changes.add(Math.abs(value - itemAt(steps, index - 1).value));
      }
    }
  }
  const spread = values.deviation() || 1;
  return relative
    ? { relative, leastSpread: LEAST_SPREAD_SHARE * (changes.mean || spread) }
    : { relative, level: values.mean, spread };
}

export interface Frame {
  readonly level: number;
  readonly spread: number;
}

/** A relative frame starts from the last value, so that an output of 0 repeats it. */
export function frameOf(past: readonly Step[], scaling: TargetScaling): Frame {
  if (!scaling.relative) {
    return scaling;
  }
  const moments = new Moments();
  for (const { value } of past) {
    moments.add(value);
  }
  const spread = Math.hypot(moments.deviation(), scaling.leastSpread);
  return { level: itemAt(past, -1).value, spread };
}
