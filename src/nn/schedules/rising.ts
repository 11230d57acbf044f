// Schedules that start low.

import * as z from "zod";
import {
  defineSpanningSchedule,
  defineTimedSchedule,
  glide,
  lengthOption,
  perOption,
  shareOption,
} from "./schedule.js";

const per = perOption("step");
const START = "The share of the rate to start from.";

export const warmUp = defineTimedSchedule({
  name: "warmUp",
  description: "Rises in a straight line from `start` to 1, and stays there.",
  options: z.strictObject({
    length: z.int().positive().default(100).describe("The time that it takes."),
    start: shareOption(0.01, START),
    per,
  }),
  at: (time, { length, start }) => start + (1 - start) * Math.min(time / length, 1),
});

export const cyclic = defineTimedSchedule({
  name: "cyclic",
  description: "Rises from `start` to 1 and falls back in straight lines, again and again.",
  options: z.strictObject({
    period: z.int().min(2).default(2000).describe("The time of one rise and fall."),
    start: shareOption(0.1, START),
    decay: shareOption(1, "What each cycle multiplies the height of the next by."),
    per,
  }),
  at(time, { period, start, decay }) {
    const height = 1 - Math.abs((2 * (time % period)) / period - 1);
    return start + (1 - start) * height * decay ** Math.floor(time / period);
  },
});

export const oneCycle = defineSpanningSchedule({
  name: "oneCycle",
  description: "Rises from `start` to 1 and falls to `end`, each along half a cosine wave.",
  options: z.strictObject({
    rise: z.number().positive().lt(1).default(0.3).describe("The share of the time spent rising."),
    start: shareOption(0.04, START),
    end: shareOption(4e-6, "The share of the rate that is left at the end."),
    length: lengthOption,
    per,
  }),
  at(time, length, { rise, start, end }) {
    const peak = Math.max(rise * length - 1, 0);
    if (time === peak) {
      return 1;
    }
    return time < peak
      ? glide(start, 1, time / peak)
      : glide(1, end, (time - peak) / (length - 1 - peak));
  },
});
