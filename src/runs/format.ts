// A run is a folder of two files: a summary that is replaced whole, and a log that only grows.

import * as z from "zod";

export const RUN_FORMAT = 1;
export const SUMMARY_FILE = "run.json";
export const EVENTS_FILE = "events.jsonl";

/** How far a run has come. `epoch` counts the epochs done, and may be a fraction. An agent counts episodes there. */
const moment = z.object({ step: z.number(), epoch: z.number(), seconds: z.number() });

const histogram = z.object({
  layer: z.string(),
  /** What was counted: `weights`, `gradients` or `activations`. */
  of: z.string(),
  /** The parameter's name, or the layer's. */
  name: z.string(),
  min: z.number(),
  max: z.number(),
  mean: z.number(),
  deviation: z.number(),
  /** The share of values that are exactly zero. */
  zeros: z.number(),
  /** Of equal bins from `min` to `max`. */
  counts: z.array(z.number()),
});

const networkNode = z.object({
  name: z.string(),
  type: z.string(),
  inputs: z.array(z.string()).readonly(),
  outputShape: z.array(z.union([z.number(), z.string()])).readonly(),
  parameters: z.number(),
});

const trial = z.object({
  /** A later event with the same number replaces this one. */
  number: z.number(),
  status: z.enum(["running", "finished", "pruned", "failed"]),
  /** By config path: what the search chose. */
  values: z.record(z.string(), z.unknown()),
  score: z.number().nullable(),
  epochs: z.number().optional(),
  seconds: z.number().optional(),
  error: z.string().optional(),
});

export const runEvent = z.discriminatedUnion("type", [
  z.object({ type: z.literal("config"), config: z.record(z.string(), z.unknown()) }),
  z.object({ type: z.literal("network"), nodes: z.array(networkNode).readonly() }),
  /** Any names will do. Those of the form `GROUP/NAME` share a chart. */
  moment.extend({ type: z.literal("values"), values: z.record(z.string(), z.number()) }),
  moment.extend({ type: z.literal("histograms"), histograms: z.array(histogram).readonly() }),
  trial.extend({ type: z.literal("trial") }),
]);

export const runSummary = z.object({
  format: z.literal(RUN_FORMAT),
  id: z.int(),
  kind: z.enum(["train", "search"]),
  name: z.string(),
  /** Only a reader says `killed`: of a running run whose process has gone. */
  status: z.enum(["running", "finished", "failed", "interrupted", "killed"]),
  startedAt: z.iso.datetime(),
  updatedAt: z.iso.datetime(),
  process: z.object({ host: z.string(), pid: z.int().positive() }),
  task: z.string().optional(),
  /** The config or the data, as the user named it. */
  source: z.string().optional(),
  dataFingerprint: z.string().optional(),
  parameters: z.number().optional(),
  rows: z.object({ train: z.number(), validation: z.number(), test: z.number() }).optional(),
  resumedAtStep: z.number().optional(),
  /** What the score of a search's trials is. */
  objective: z.object({ metric: z.string(), goal: z.enum(["minimize", "maximize"]) }).optional(),
  progress: z.object({ done: z.number(), of: z.number().optional(), unit: z.string() }).optional(),
  /** The last loss, and the last validation loss or an agent's latest figures. */
  losses: z.record(z.string(), z.number()).optional(),
  model: z.string().optional(),
  weightsSha256: z.string().optional(),
  stopReason: z.string().optional(),
  bestEpoch: z.number().optional(),
  bestStep: z.number().optional(),
  samplesPerSecond: z.number().optional(),
  /** The rows that `metrics` come from. */
  split: z.string().optional(),
  metrics: z.record(z.string(), z.number().nullable()).optional(),
  warnings: z.array(z.string()).optional(),
  error: z.object({ code: z.string(), message: z.string(), hint: z.string() }).optional(),
});

export type Moment = z.infer<typeof moment>;
export type Histogram = z.infer<typeof histogram>;
export type NetworkNode = z.infer<typeof networkNode>;
export type Trial = z.infer<typeof trial>;
export type RunEvent = z.infer<typeof runEvent>;
export type RunSummary = z.infer<typeof runSummary>;
