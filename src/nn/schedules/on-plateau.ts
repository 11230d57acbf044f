import * as z from "zod";
import { type Clock, type Schedule, shareOption } from "./schedule.js";

const plateauOptions = z.strictObject({
  factor: z
    .number()
    .positive()
    .lt(1)
    .default(0.1)
    .describe("What each cut multiplies the rate by."),
  patience: z
    .int()
    .nonnegative()
    .default(10)
    .describe("Epochs without improvement to put up with."),
  threshold: shareOption(1e-4, "The least fall, as a share of the best loss, that counts."),
  cooldown: z.int().nonnegative().default(0).describe("Epochs after a cut that do not count."),
  least: shareOption(0, "The share of the rate that no cut goes below."),
});

type Options = z.output<typeof plateauOptions>;

export const onPlateau: Schedule<Options> = {
  name: "onPlateau",
  description: "Cuts the rate when the validation loss, or else the training loss, stops falling.",
  options: plateauOptions,
  readsHistory: true,
  dependsOnLength: () => false,
  curve(options, { history }) {
    const share = shareAfter(history, options);
    return () => share;
  },
};

function shareAfter(history: Clock["history"], options: Options): number {
  let share = 1;
  let lossToBeat = Number.POSITIVE_INFINITY;
  let idleEpochs = 0;
  let cooldownLeft = 0;
  for (const record of history) {
    const loss = record.validationLoss ?? record.loss;
    idleEpochs++;
    if (loss < lossToBeat) {
      lossToBeat = loss - Math.abs(loss) * options.threshold;
      idleEpochs = 0;
    }
    if (cooldownLeft > 0) {
      cooldownLeft--;
      idleEpochs = 0;
    }
    if (idleEpochs > options.patience) {
      share = Math.max(share * options.factor, options.least);
      cooldownLeft = options.cooldown;
      idleEpochs = 0;
    }
  }
  return share;
}
