import * as z from "zod";
import { CYCLES } from "./task-options.js";

export const WINDOW_PIPELINE_VERSION = 1;

const positive = z.number().positive();

/** The usual time between steps. `units` are milliseconds, or those of a column of numbers. */
const interval = z.strictObject({ unit: z.enum(["units", "days", "months"]), size: positive });

export type Interval = z.infer<typeof interval>;

const targetScaling = z.discriminatedUnion("relative", [
  z.strictObject({ relative: z.literal(true), leastSpread: positive }),
  z.strictObject({ relative: z.literal(false), level: z.number(), spread: positive }),
]);

export type TargetScaling = z.infer<typeof targetScaling>;

export const storedWindowPipeline = z.strictObject({
  version: z.literal(WINDOW_PIPELINE_VERSION),
  kind: z.literal("windows"),
  by: z.array(z.string()),
  orderBy: z.string().optional(),
  interval,
  window: z.int().min(2),
  horizon: z.int().min(1),
  calendar: z.array(z.enum(CYCLES)),
  scaling: targetScaling,
  /** The table pipeline that reads each step. */
  steps: z.unknown(),
});

export type StoredWindowPipeline = z.infer<typeof storedWindowPipeline>;
