import type { SearchOptions } from "../../config/search-options.js";
import { ConfigError } from "../../support/errors.js";
import type { Axis } from "../axes.js";
import { gridSampler } from "./grid.js";
import { randomSampler } from "./random.js";
import type { Sampler } from "./sampler.js";
import { tpeSampler } from "./tpe.js";

const DEFAULT_TRIALS = 30;
const DEFAULT_GRID_POINTS = 5;
const DEFAULT_OVERLAP = 4;

export interface Sampling {
  readonly sampler: Sampler;
  /** The most trials. Null if only time limits them. */
  readonly trials: number | null;
  /** The most trials that can be under way at once. */
  readonly overlap: number;
}

export function samplingFor(options: SearchOptions, axes: readonly Axis[], seed: number): Sampling {
  refuseIdleKeys(options, axes);
  const {
    method,
    timeLimit,
    gridPoints = DEFAULT_GRID_POINTS,
    overlap = DEFAULT_OVERLAP,
  } = options;
  if (method === "grid") {
    const sampler = gridSampler(axes, gridPoints);
    const trials = Math.min(sampler.size, options.trials ?? sampler.size);
    return { sampler, trials, overlap: trials };
  }
  const trials = options.trials ?? (timeLimit === undefined ? DEFAULT_TRIALS : null);
  const most = trials ?? Number.POSITIVE_INFINITY;
  return method === "random"
    ? { sampler: randomSampler(axes, seed), trials, overlap: most }
    : { sampler: tpeSampler(axes, seed, overlap), trials, overlap: Math.min(overlap, most) };
}

function refuseIdleKeys(options: SearchOptions, axes: readonly Axis[]): void {
  const refuse = (key: "gridPoints" | "overlap", reason: string): void => {
    if (options[key] !== undefined) {
      const message = `search.${key} has no effect, because ${reason}`;
      throw new ConfigError({
        code: "dead-key",
        path: ["search", key],
        message,
        hint: "Remove it.",
      });
    }
  };
  if (options.method !== "tpe") {
    refuse("overlap", `the method is ${options.method}`);
  }
  if (options.method !== "grid") {
    refuse("gridPoints", `the method is ${options.method}`);
  }
  if (axes.every(({ choices }) => choices !== undefined)) {
    refuse("gridPoints", "the space holds only choices");
  }
}
