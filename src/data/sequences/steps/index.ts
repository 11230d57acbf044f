import { Registry } from "../../../support/registry.js";
import { difference } from "./difference.js";
import { forwardFill } from "./forward-fill.js";
import { lag } from "./lag.js";
import { pivot } from "./pivot.js";
import { reduce } from "./reduce.js";
import { resample } from "./resample.js";
import { slidingWindow } from "./sliding-window.js";
import { split } from "./split.js";
import type { SeriesStep } from "./step.js";
import { timeWindow } from "./time-window.js";
import { trim } from "./trim.js";

export const seriesSteps = new Registry<SeriesStep>("series step", [
  pivot,
  resample,
  forwardFill,
  lag,
  difference,
  reduce,
  trim,
  split,
  slidingWindow,
  timeWindow,
]);
