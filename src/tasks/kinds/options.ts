// The config keys that every kind of data has.

import * as z from "zod";
import { networkOptions } from "../../nn/network.js";
import { trainingOptions } from "../../training/options.js";

/** Under `data`. */
export const badRowOptions = z.object({
  onBadRow: z
    .enum(["fail", "skip"])
    .default("fail")
    .describe("Whether a row that cannot be read stops the run, or is reported and left out."),
  rejects: z
    .string()
    .min(1)
    .optional()
    .describe("A CSV file for the bad rows, which are then skipped, with lines and reasons."),
});

export const learningOptions = z.object({
  network: networkOptions.optional().describe("The layers. Defaults to some that suit the data."),
  training: trainingOptions.prefault({}).describe("How the weights are learned."),
});

export interface SharedOptions extends z.output<typeof learningOptions> {
  readonly data: z.output<typeof badRowOptions> & {
    readonly split: {
      readonly test?: number | undefined;
      readonly validation?: number | undefined;
    };
  };
}
