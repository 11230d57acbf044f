import { splitRows } from "../../data/splits/index.js";
import { itemAt } from "../../support/lists.js";
import { defaultValidationShare } from "../kinds/defaults.js";
import type { PlanContext } from "../plan.js";
import type { WindowOptions } from "./options.js";
import type { Series } from "./series.js";
import { ALL_TIME, type Period } from "./windows.js";

export interface Periods {
  readonly shares: { readonly test: number; readonly validation: number };
  readonly train: Period;
  readonly validation: Period;
  readonly test: Period;
}

/** Cuts all series at the same two times, so that none learns from another's held-out time. */
export function splitTime(
  all: readonly Series[],
  options: WindowOptions,
  context: PlanContext,
): Periods {
  const times = Float64Array.from(all.flatMap(({ steps }) => steps.map(({ time }) => time)));
  const { split } = options.data;
  const shares = {
    test: split.test ?? 0,
    validation: split.validation ?? defaultValidationShare(options, times.length, context),
  };
  const { seed, scoreOn } = context;
  const parts = splitRows({ rowCount: times.length, ...shares, seed, scoreOn, times });
  const earliest = (rows: Int32Array, latest: number): number =>
    Array.from(rows).reduce((least, row) => Math.min(least, itemAt(times, row)), latest);
  const end = earliest(parts.withheld, ALL_TIME.to);
  const testStart = earliest(parts.test, end);
  const validationStart = earliest(parts.validation, testStart);
  return {
    shares: scoreOn === undefined ? shares : { ...shares, test: parts.test.length / times.length },
    train: { from: ALL_TIME.from, to: validationStart },
    validation: { from: validationStart, to: testStart },
    test: { from: testStart, to: end },
  };
}

/** The parts of the series that lie in a period. */
export function within(all: readonly Series[], { from, to }: Period): Series[] {
  const parts = all.map(({ key, steps }) => {
    return { key, steps: steps.filter(({ time }) => time >= from && time < to) };
  });
  return parts.filter(({ steps }) => steps.length > 0);
}
