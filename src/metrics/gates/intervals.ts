import { itemAt } from "../../support/lists.js";
import type { Bootstrap, Intervals } from "../findings.js";
import { EXTREMES, type Metrics } from "../names.js";
import type { Scorecard } from "../scorecard.js";
import { percentileInterval, type Resampling, resample, resamplesFor } from "./bootstrap.js";

const TAIL = 0.025;

export type Seeded = Pick<Resampling, "seed" | "signal">;

export interface Estimates {
  /** The metrics, and the figures of each class. */
  readonly values: Metrics;
  readonly intervals: Intervals;
  readonly bootstrap: Bootstrap;
}

/** Every figure of some rows, with its 95% interval. */
export async function estimate(
  { outcomes, units }: Pick<Scorecard, "outcomes" | "units">,
  positions: Int32Array,
  { seed, signal }: Seeded,
): Promise<Estimates> {
  // Going by all the rows bounds the work of all slices together.
  const resamples = resamplesFor(outcomes.rows * outcomes.passes, TAIL);
  const resampling = { seed, signal, resamples, tail: TAIL };
  const measure = outcomes.measureOn(positions);
  const { values, draws, bootstrap } = await resample(measure, positions, units, resampling);
  const byName = <Value>(valueFor: (index: number) => Value): Record<string, Value> =>
    Object.fromEntries(outcomes.names.map((name, index) => [name, valueFor(index)]));
  return {
    values: byName((index) => values[index] ?? null),
    intervals: byName((index) =>
      EXTREMES.includes(itemAt(outcomes.names, index))
        ? null
        : percentileInterval(itemAt(draws, index), TAIL),
    ),
    bootstrap,
  };
}
