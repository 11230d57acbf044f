import { UserError } from "../../support/errors.js";
import type { SharingOptions } from "../../training/remote/options.js";
import type { Strategy, TrainingJob } from "../train/strategy.js";
import { lengthOf } from "./codec.js";
import { Stage } from "./stage.js";

/** All rounds run in one barrier stage. If it breaks, the next round starts another. */
export const sharing: Strategy<SharingOptions> = (job, { encoding, roundSteps }) => {
  requireSlots(job);
  requireOneKindOfLoss(job);
  const workers = job.shards.rows.length;
  const updateBytes = lengthOf(job.blueprint.learned) * Float32Array.BYTES_PER_ELEMENT;
  let stage: Stage | undefined;
  return {
    roundSteps,
    async run(round) {
      stage ??= new Stage(job, encoding);
      try {
        const denseBytes = workers * (workers - 1) * round.count * updateBytes;
        return { ...(await stage.run(round)), denseBytes };
      } catch (error) {
        stage = undefined;
        throw error;
      }
    },
    close: async () => stage?.close(),
  };
};

function requireSlots({ cluster: { slots }, shards: { rows } }: TrainingJob): void {
  if (rows.length > slots) {
    throw new UserError({
      code: "too-many-workers",
      message: `gradient sharing runs all ${rows.length} workers at once, and the cluster has slots for ${slots}`,
      hint: "Lower spark.workers, ask Spark for more executors, or set spark.strategy to averaging.",
    });
  }
}

function requireOneKindOfLoss({ blueprint: { summedLosses } }: TrainingJob): void {
  if (new Set(summedLosses).size > 1) {
    throw new UserError({
      code: "mixed-reductions",
      message: "gradient sharing cannot divide a loss that is partly a sum and partly a mean",
      hint: "Remove `reduction: sum`, or set spark.strategy to averaging.",
    });
  }
}
