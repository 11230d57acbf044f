// How a config writes a sliding window.

import * as z from "zod";
import { eachAxis, type Pair, reachOf, type Window } from "../../ops/window.js";

const LARGEST = 65_536;
const count = z.int().min(1).max(LARGEST);
const margin = z.int().min(0).max(LARGEST);

/** One number for both axes, or [down, across]. */
export const pairOption = z.union([count, z.tuple([count, count])]);

/** One number for all sides, [above and below, left and right], or [top, bottom, left, right]. */
export const marginsOption = z.union([
  margin,
  z.tuple([margin, margin]),
  z.tuple([margin, margin, margin, margin]),
]);

export const paddingOption = z
  .union([z.enum(["valid", "same"]), marginsOption])
  .default("valid")
  .describe(
    "`valid` adds none. `same` keeps the size, divided by the stride; an odd pixel goes last. Or pixels: one number, [vertical, horizontal] or [top, bottom, left, right].",
  );

type Margins = Pick<Window, "before" | "after">;

export function toPair(given: z.output<typeof pairOption>): Pair {
  return typeof given === "number" ? [given, given] : given;
}

export function toMargins(given: z.output<typeof marginsOption>): Margins {
  if (typeof given === "number" || given.length === 2) {
    return { before: toPair(given), after: toPair(given) };
  }
  const [top, bottom, left, right] = given;
  return { before: [top, left], after: [bottom, right] };
}

export interface WrittenWindow {
  readonly size: z.output<typeof pairOption>;
  readonly stride: z.output<typeof pairOption>;
  readonly dilation?: z.output<typeof pairOption>;
  readonly padding: z.output<typeof paddingOption>;
}

export function windowOver(
  imageSize: Pair,
  { size, stride, dilation = 1, padding }: WrittenWindow,
): Window {
  const steps = { size: toPair(size), stride: toPair(stride), dilation: toPair(dilation) };
  if (padding !== "same") {
    return { ...steps, ...toMargins(padding === "valid" ? 0 : padding) };
  }
  const total = eachAxis((axis) => {
    const lastStart = (Math.ceil(imageSize[axis] / steps.stride[axis]) - 1) * steps.stride[axis];
    return Math.max(lastStart + reachOf(steps)[axis] - imageSize[axis], 0);
  });
  const before = eachAxis((axis) => Math.floor(total[axis] / 2));
  return { ...steps, before, after: eachAxis((axis) => total[axis] - before[axis]) };
}
