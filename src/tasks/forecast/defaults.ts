// The window, the calendar and the network for a config that leaves them open.

import type { Field } from "../../data/schema/field.js";
import { type NetworkOptions, networkOptions } from "../../nn/network.js";
import { ConfigError } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import { powerOfTwoNear } from "../kinds/defaults.js";
import { defaultCycles, isVisible } from "./calendar.js";
import type { Series } from "./series.js";
import type { Interval } from "./stored.js";
import type { Cycle } from "./task-options.js";
import { DAY, lengthOf, YEAR } from "./timeline.js";

const PLAIN_WINDOW = 24;
const LONGEST_WINDOW = 96;
/** Of the longest series, so that many windows fit in it. */
const LARGEST_SHARE = 1 / 4;

interface Timing {
  readonly training: readonly Series[];
  readonly interval: Interval;
  readonly time: Field | undefined;
}

/** Two days of hours, four weeks of days, or two years of longer steps. */
export function defaultWindow({ training, interval, time }: Timing, horizon: number): number {
  const step = lengthOf(interval);
  const span = [2 * DAY, 28 * DAY, 2 * YEAR].find((length) => length >= 8 * step);
  const seasons = time?.type === "time" && span ? Math.round(span / step) : PLAIN_WINDOW;
  const wanted = Math.max(Math.min(seasons, LONGEST_WINDOW), 2 * horizon);
  const longest = training.reduce((most, { steps }) => Math.max(most, steps.length), 0);
  return Math.max(2, Math.min(wanted, Math.floor(LARGEST_SHARE * longest)));
}

export function settleCalendar(
  given: readonly Cycle[] | undefined,
  { training, interval, time }: Timing,
): Cycle[] {
  const hasTimes = time?.type === "time";
  const step = lengthOf(interval);
  if (given === undefined) {
    const spans = training.map(({ steps }) => itemAt(steps, -1).time - itemAt(steps, 0).time);
    const longest = spans.reduce((most, span) => Math.max(most, span), 0);
    return hasTimes ? defaultCycles(step, longest) : [];
  }
  const idle = given.find((cycle) => !hasTimes || !isVisible(cycle, step));
  if (idle !== undefined) {
    const reason = hasTimes
      ? `the steps are over half a ${idle} apart`
      : "no column of times orders the steps";
    throw new ConfigError({
      code: "dead-key",
      path: ["calendar"],
      message: `the calendar's ${idle} has no effect, because ${reason}`,
      hint: "Take it out of the list.",
    });
  }
  return [...new Set(given)];
}

/** A linear forecast with a small hidden layer beside it. Untrained, it gives 0. */
export function defaultNetwork(windows: number): NetworkOptions {
  const units = powerOfTwoNear(Math.sqrt(windows), 16, 128);
  return networkOptions.parse({
    layers: [
      { flatten: { name: "past" } },
      { dense: { units, activation: "relu" } },
      { dropout: { name: "hidden", rate: 0.2 } },
      { merge: { inputs: ["past", "hidden"] } },
      { output: { initializer: "constant" } },
    ],
  });
}
