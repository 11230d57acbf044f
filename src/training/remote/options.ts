import * as z from "zod";
import { type Definition, Registry } from "../../support/registry.js";
import { encodings } from "./encodings.js";

const sharingOptions = z.strictObject({
  encoding: encodings.choice().prefault("threshold").describe("What workers send each other."),
  roundSteps: z
    .int()
    .positive()
    .default(500)
    .describe("Steps between two reports of progress and state. An epoch's end brings one too."),
});

export type SharingOptions = z.output<typeof sharingOptions>;

const averagingOptions = z.strictObject({
  period: z
    .int()
    .positive()
    .default(500)
    .describe("Steps between two averagings. The end of an epoch brings one too."),
});

export type AveragingOptions = z.output<typeof averagingOptions>;

/** What each one does is in src/spark/train/strategies.ts. */
export const strategies = new Registry<Definition>("strategy", [
  {
    name: "sharing",
    description: "At every step, workers send each other their gradients, and all apply the sum.",
    options: sharingOptions,
  },
  {
    name: "averaging",
    description: "Workers train apart, and now and then all take the mean of their weights.",
    options: averagingOptions,
  },
]);

export const sparkOptions = z.strictObject({
  strategy: strategies
    .choice()
    .prefault("sharing")
    .describe("How workers combine what they learn."),
  workers: z
    .int()
    .positive()
    .optional()
    .describe("Copies of the network, each with a shard of the rows. Default: one per task slot."),
  batchPerWorker: z
    .int()
    .positive()
    .optional()
    .describe("Sets `training.batchSize` to this times the workers, who otherwise divide it."),
});

export type SparkOptions = z.output<typeof sparkOptions>;
