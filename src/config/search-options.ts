// The config key `search`, which `lathe tune` runs.

import * as z from "zod";

function bounds(end: z.ZodNumber): z.ZodType<number[]> {
  return z
    .array(end)
    .length(2)
    .refine(([low = 0, high = 0]) => low < high, {
      error: "expected the low end and then a higher one",
      params: { hint: "Write a range as [LOW, HIGH]." },
    });
}

const MOST_COPIES = 1000;

const rangeKeys = z.strictObject({
  uniform: bounds(z.number()).optional().describe("[LOW, HIGH]: any number between the two."),
  log: bounds(z.number().positive())
    .optional()
    .describe("[LOW, HIGH]: any number between the two, with each order of magnitude as likely."),
  integer: bounds(z.int()).optional().describe("[LOW, HIGH]: a whole number, the ends included."),
  logInteger: bounds(z.int().positive())
    .optional()
    .describe("[LOW, HIGH]: a whole number, with each order of magnitude as likely."),
  choice: z
    .array(z.unknown())
    .min(1)
    .optional()
    .describe("One of these values, of any type. `null` leaves the key out."),
  repeat: bounds(z.int().min(0).max(MOST_COPIES))
    .optional()
    .describe("[LOW, HIGH]: how many times this item of a list, such as a layer, stands in it."),
  span: z
    .int()
    .positive()
    .optional()
    .describe("With `repeat`: how many items, from this one on, are repeated together. Default 1."),
});

const valueRange = rangeKeys
  .refine(({ span: _span, ...kinds }) => Object.keys(kinds).length === 1, {
    error: "expected one kind of range",
    params: { hint: "Write one of uniform, log, integer, logInteger, choice and repeat." },
  })
  .refine(({ span, repeat }) => span === undefined || repeat !== undefined, {
    error: "span has no effect without repeat",
    params: { hint: "Remove it." },
  });

const halvingOptions = z.strictObject({
  rounds: z
    .int()
    .min(2)
    .max(10)
    .default(3)
    .describe("The number of rounds. Only the last trains for all epochs."),
  factor: z
    .int()
    .min(2)
    .default(3)
    .describe("One trial in so many goes on to the next round, for so many times the epochs."),
});

export const searchOptions = z.strictObject({
  space: z
    .record(z.string(), valueRange)
    .refine((space) => Object.keys(space).length > 0, {
      error: "expected a key to search",
      params: { hint: "Add one, such as `training.batchSize: { choice: [16, 64] }`." },
    })
    .describe("The values to try, by the key's path as `--set` writes it."),
  method: z.enum(["tpe", "random", "grid"]).default("tpe").describe("How trials are chosen."),
  metric: z
    .string()
    .optional()
    .describe("The score. Defaults to the first of logLoss, rmse, auc and meanScore that applies."),
  goal: z
    .enum(["minimize", "maximize"])
    .optional()
    .describe("Which way the score is better. Defaults to the metric's own direction."),
  trials: z
    .int()
    .positive()
    .optional()
    .describe("The most trials. Defaults to 30; for a grid or with `timeLimit`, to no limit."),
  timeLimit: z
    .number()
    .positive()
    .optional()
    .describe("The seconds to search for. The outcome then depends on the machine's speed."),
  folds: z.int().min(2).optional().describe("Scores each trial by its mean over so many folds."),
  halving: halvingOptions
    .optional()
    .describe("Trains all trials briefly, and only the best for longer."),
  gridPoints: z
    .int()
    .min(2)
    .optional()
    .describe("For a grid: the most values that it takes from each range. Default 5."),
  overlap: z
    .int()
    .positive()
    .optional()
    .describe("For TPE: the most trials that can be under way at once. Default 4."),
});

export type SearchOptions = z.output<typeof searchOptions>;
export type ValueRange = z.output<typeof valueRange>;
