// Schedules that lower the rate as time passes.

import * as z from "zod";
import {
  defineSpanningSchedule,
  defineTimedSchedule,
  glide,
  lengthOption,
  perOption,
  shareOption,
} from "./schedule.js";

const per = perOption("epoch");
const factor = z.number().positive().lt(1);
const power = z.number().positive().default(1).describe("The exponent.");
const end = shareOption(0, "The share of the rate that is left at the end.");

export const step = defineTimedSchedule({
  name: "step",
  description: "factor ^ ⌊t / every⌋",
  options: z.strictObject({
    every: z.int().positive().default(10).describe("The time between two cuts."),
    factor: factor.default(0.1).describe("What each cut multiplies the rate by."),
    per,
  }),
  at: (time, options) => options.factor ** Math.floor(time / options.every),
});

export const exponential = defineTimedSchedule({
  name: "exponential",
  description: "factor ^ t",
  options: z.strictObject({
    factor: factor.default(0.95).describe("What each step or epoch multiplies the rate by."),
    per,
  }),
  at: (time, options) => options.factor ** time,
});

export const inverse = defineTimedSchedule({
  name: "inverse",
  description: "1 / (1 + decay · t) ^ power",
  options: z.strictObject({
    decay: z.number().positive().default(0.1).describe("How fast the divisor grows."),
    power,
    per,
  }),
  at: (time, options) => (1 + options.decay * time) ** -options.power,
});

export const polynomial = defineSpanningSchedule({
  name: "polynomial",
  description: "Falls from 1 to `end` as (1 − t / length) ^ power, and stays there.",
  options: z.strictObject({ power, end, length: lengthOption, per }),
  at(time, length, options) {
    const left = Math.max(1 - time / length, 0);
    return options.end + (1 - options.end) * left ** options.power;
  },
});

export const sigmoid = defineTimedSchedule({
  name: "sigmoid",
  description: "1 / (1 + e ^ (steepness · (t − midpoint)))",
  options: z.strictObject({
    midpoint: z.number().nonnegative().default(10).describe("When the rate is halved."),
    steepness: z.number().positive().default(1).describe("How sudden the fall is."),
    per,
  }),
  at: (time, { midpoint, steepness }) => 1 / (1 + Math.exp(steepness * (time - midpoint))),
});

export const cosine = defineSpanningSchedule({
  name: "cosine",
  description: "Falls from 1 to `end` along half a cosine wave, and stays there.",
  options: z.strictObject({ end, length: lengthOption, per }),
  at: (time, length, options) => glide(1, options.end, time / length),
});
