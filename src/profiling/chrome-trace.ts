import { itemAt } from "../support/lists.js";
import type { Measurement } from "./measure.js";

const TRACE_VERSION = 1;
const NANOSECONDS = 1e9;

/** The repeats laid end to end, in the Trace Event format: a span for each, over its instructions. */
export function chromeTrace({ instructions, repeats }: Measurement): string {
  const traceEvents: object[] = [];
  // Whole nanoseconds, so that rounding never makes neighbours overlap.
  let clock = 0;
  for (const [repeat, seconds] of repeats.entries()) {
    const stepStart = clock;
    const events = instructions.map(({ phase, ops, ...args }, index) => {
      const start = clock;
      clock += Math.round(itemAt(seconds, index) * NANOSECONDS);
      const name = `${args.layer ?? phase}: ${ops.join(" + ")}`;
      return { name, cat: phase, ...span(start, clock), args };
    });
    const step = { name: "step", cat: "step", ...span(stepStart, clock), args: { repeat } };
    traceEvents.push(step, ...events);
  }
  const otherData = { format: "lathe-trace", version: TRACE_VERSION };
  return `${JSON.stringify({ traceEvents, displayTimeUnit: "ns", otherData })}\n`;
}

/** The format counts in microseconds. */
function span(start: number, end: number): object {
  return { ph: "X", pid: 1, tid: 1, ts: start / 1000, dur: (end - start) / 1000 };
}
