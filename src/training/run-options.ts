import * as z from "zod";

export const checkpointOptions = z.strictObject({
  enabled: z.boolean().default(true).describe("Whether checkpoints are written at all."),
  everySeconds: z.number().positive().default(60).describe("The longest time between two."),
  everyEpochs: z.int().positive().optional().describe("Also write one every so many epochs."),
  everySteps: z.int().positive().optional().describe("Also write one every so many steps."),
});

/** The keys under `training` that say when a run ends and what it leaves behind. */
export const runOptions = z.strictObject({
  timeLimit: z
    .number()
    .positive()
    .optional()
    .describe("Stop after this many seconds. The weights then depend on the machine's speed."),
  targetLoss: z
    .number()
    .optional()
    .describe("Stop once an epoch's validation loss, or else its training loss, is this low."),
  checkpoint: checkpointOptions.optional().describe("When to save the state for `--resume`."),
  saveUpdater: z
    .boolean()
    .optional()
    .describe("Store the optimizer's state in the zip, for going on with `--from`."),
});

/** These decide where a run pauses, never its course, so the zip leaves them out. */
export const PAUSING_KEYS: readonly string[] = ["timeLimit", "checkpoint"];

export type CheckpointOptions = z.output<typeof checkpointOptions>;

export const DEFAULT_CHECKPOINTS: CheckpointOptions = checkpointOptions.parse({});
