import type { Point } from "../axes.js";

/** An earlier trial. */
export interface Observation {
  readonly point: Point;
  /** Lower is better. Undefined for a trial that failed, or that the sampler did not wait for. */
  readonly loss: number | undefined;
}

/** Chooses trials. A proposal depends on the seed and on its arguments alone. */
export interface Sampler {
  /** How many of the first trials must have ended before the trial at `index` is proposed. */
  waitsFor(index: number): number;
  /** The point of the next trial, or undefined if there is nothing new to try. */
  propose(earlier: readonly Observation[]): Point | undefined;
}
