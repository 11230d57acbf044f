// The time between steps: what is usual, where it is broken, and what comes next.

import { counted, type DataLog } from "../../data/log.js";
import type { Field } from "../../data/schema/field.js";
import { formatColumn } from "../../data/schema/format.js";
import { luxon } from "../../data/schema/luxon.js";
import { quote } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import { cellOf, describeStep, nameOf, type Series } from "./series.js";
import type { Interval } from "./stored.js";

const HOUR = 3_600_000;
export const DAY = 24 * HOUR;
export const YEAR = 365.25 * DAY;
const MONTH = YEAR / 12;

const LENGTHS = { units: 1, days: DAY, months: MONTH };
/** Months differ in length, and a day does when the clocks change. */
const SLACK = { days: HOUR, months: 2.5 * DAY };
/** Steps whose distance is off the usual one by this share of it are a gap, or crowded. */
const IRREGULAR_SHARE = 0.5;

export function lengthOf({ unit, size }: Interval): number {
  return size * LENGTHS[unit];
}

/** The median distance between steps. Some series must have two. */
export function fitInterval(all: readonly Series[], time: Field | undefined): Interval {
  const distances = all.flatMap(({ steps }) =>
    steps.slice(1).map((step, index) => step.time - itemAt(steps, index).time),
  );
  const median = itemAt(Float64Array.from(distances).sort(), (distances.length - 1) >> 1);
  for (const unit of time?.type === "time" ? (["months", "days"] as const) : []) {
    const size = Math.round(median / LENGTHS[unit]);
    // Four weeks are not February.
    const isWeeks = unit === "months" && median % (7 * DAY) === 0 && size === 1;
    if (size > 0 && !isWeeks && Math.abs(median - size * LENGTHS[unit]) <= SLACK[unit]) {
      return { unit, size };
    }
  }
  return { unit: "units", size: Number(median.toPrecision(10)) };
}

export function warnOfGaps(
  all: readonly Series[],
  { interval, time }: { readonly interval: Interval; readonly time: Field },
  log: DataLog,
): void {
  const usual = lengthOf(interval);
  let count = 0;
  let first = "";
  for (const { key, steps } of all) {
    for (const [index, step] of steps.slice(1).entries()) {
      const before = itemAt(steps, index);
      if (Math.abs(step.time - before.time - usual) >= IRREGULAR_SHARE * usual) {
        const [from, to] = [before, step].map((end) => quote(cellOf(end, time.name)));
        first ||= `${describeStep(step)}: ${nameOf(key)} goes from ${from} to ${to}`;
        count += 1;
      }
    }
  }
  if (count > 0) {
    log.warn({
      code: "uneven-steps",
      message: `${counted(count, "time step")} of unusual length, each read as one ordinary step; the first is at ${first}`,
    });
  }
}

/** The time that lies some steps after `last`, as a cell. */
export function timeAfter(
  last: number,
  steps: number,
  { unit, size }: Interval,
  field: Field | undefined,
): string {
  if (field?.type !== "time") {
    return String(Number((last + steps * size).toPrecision(15)));
  }
  const start = luxon().DateTime.fromMillis(last, { zone: field.zone ?? "utc" });
  let next = start.plus({ [unit === "units" ? "milliseconds" : unit]: steps * size });
  if (unit === "months" && start.day === start.daysInMonth) {
    next = next.set({ day: next.daysInMonth });
  }
  const isDate = unit !== "units" && next.equals(next.startOf("day"));
  const format = field.format ?? (isDate ? "yyyy-MM-dd" : undefined);
  return itemAt(formatColumn(Float64Array.of(next.toMillis()), { ...field, format }), 0);
}
