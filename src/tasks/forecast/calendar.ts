// Where a time lies in the day, the week and the year.

import { luxon } from "../../data/schema/luxon.js";
import { CYCLES, type Cycle } from "./task-options.js";
import { DAY, YEAR } from "./timeline.js";

const MINUTE = 60_000;
const PERIODS: Readonly<Record<Cycle, number>> = { day: DAY, week: 7 * DAY, year: YEAR };

/** A cycle that steps of this length come round to at once gives a constant channel. */
export function isVisible(cycle: Cycle, stepLength: number): boolean {
  return 2 * stepLength <= PERIODS[cycle];
}

/** The cycles that the steps can show, and that the span goes through at least twice. */
export function defaultCycles(stepLength: number, span: number): Cycle[] {
  return CYCLES.filter((cycle) => isVisible(cycle, stepLength) && span >= 2 * PERIODS[cycle]);
}

export function calendarNames(cycles: readonly Cycle[]): string[] {
  return cycles.flatMap((cycle) => [`sin[${cycle}]`, `cos[${cycle}]`]);
}

/** By the clocks of the column's zone. */
export function calendarValues(time: number, cycles: readonly Cycle[], zone?: string): number[] {
  const offset = zone === undefined ? 0 : luxon().DateTime.fromMillis(time, { zone }).offset;
  return cycles.flatMap((cycle) => {
    const period = PERIODS[cycle];
    const angle = (2 * Math.PI * ((time + offset * MINUTE) % period)) / period;
    return [Math.sin(angle), Math.cos(angle)];
  });
}
