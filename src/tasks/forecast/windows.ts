import { setImmediate } from "node:timers/promises";
import { itemAt } from "../../support/lists.js";
import type { Series } from "./series.js";
import type { StoredWindowPipeline } from "./stored.js";

const WINDOWS_PER_BATCH = 1024;

/** The steps of a series just before `end`, from which those from `end` on are forecast. */
export interface Window {
  readonly series: Series;
  readonly end: number;
}

/** From a time, up to but not including another. */
export interface Period {
  readonly from: number;
  readonly to: number;
}

export const ALL_TIME: Period = { from: Number.NEGATIVE_INFINITY, to: Number.POSITIVE_INFINITY };

export function lastWindows(all: readonly Series[]): Window[] {
  return all.map((series) => ({ series, end: series.steps.length }));
}

/** Every window whose whole horizon lies in the period. Its past may lie before it. */
export function rollingWindows(
  all: readonly Series[],
  { window, horizon }: Pick<StoredWindowPipeline, "window" | "horizon">,
  { from, to }: Period = ALL_TIME,
): Window[] {
  const windows: Window[] = [];
  for (const series of all) {
    const { steps } = series;
    for (let end = window; end + horizon <= steps.length; end++) {
      if (itemAt(steps, end).time >= from && itemAt(steps, end + horizon - 1).time < to) {
        windows.push({ series, end });
      }
    }
  }
  return windows;
}

export async function* inBatches(
  windows: readonly Window[],
  signal: AbortSignal | undefined,
): AsyncGenerator<readonly Window[], void> {
  for (let first = 0; first < windows.length; first += WINDOWS_PER_BATCH) {
    // Lets signals have their turn.
    await setImmediate();
    signal?.throwIfAborted();
    yield windows.slice(first, first + WINDOWS_PER_BATCH);
  }
}
