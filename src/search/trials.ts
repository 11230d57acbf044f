import type { Metrics } from "../metrics/names.js";
import type { Objective } from "./objective.js";
import type { Values } from "./space.js";
import type { TrialError } from "./trial-runner.js";

export interface Trial {
  /** Counts from 1. */
  readonly number: number;
  /** `pruned`: halving or the time limit ended it before its last epoch. */
  readonly status: "running" | "finished" | "pruned" | "failed";
  readonly values: Values;
  /** The last round of halving in which it was scored, from 1. Before its first score, 0. */
  readonly round: number;
  readonly score: number | null;
  readonly metrics: Metrics | null;
  readonly epochs: number;
  /** Of all its rounds. */
  readonly seconds: number;
  readonly error: TrialError | null;
}

/** The scored trials, best first. One that lasted more rounds is ahead, whatever its score. */
export function rankTrials(trials: readonly Trial[], objective: Objective | null): Trial[] {
  const sign = objective?.goal === "maximize" ? -1 : 1;
  return trials
    .filter(({ score }) => score !== null)
    .sort(
      (left, right) =>
        right.round - left.round ||
        sign * (Number(left.score) - Number(right.score)) ||
        left.number - right.number,
    );
}
