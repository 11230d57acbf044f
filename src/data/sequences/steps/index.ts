import { Registry } from "../../../support/registry.js";
import { slidingWindow } from "./sliding-window.js";
import type { SeriesStep } from "./step.js";

export const seriesSteps = new Registry<SeriesStep>("series step", [slidingWindow]);
