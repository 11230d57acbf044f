import type { EarlyStoppingOptions } from "./options.js";
import type { EpochRecord } from "./progress.js";

export interface Verdict {
  /** The first epoch with the lowest validation loss. */
  readonly bestEpoch: number;
  readonly shouldStop: boolean;
}

export function judge(history: readonly EpochRecord[], options: EarlyStoppingOptions): Verdict {
  let best = { epoch: 0, loss: Number.POSITIVE_INFINITY };
  let lastGain = best;
  for (const { epoch, validationLoss: loss = Number.NaN } of history) {
    if (loss < best.loss) {
      best = { epoch, loss };
    }
    if (loss < lastGain.loss - options.minDelta) {
      lastGain = { epoch, loss };
    }
  }
  return { bestEpoch: best.epoch, shouldStop: history.length - lastGain.epoch >= options.patience };
}
