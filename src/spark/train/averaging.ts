import { itemAt } from "../../support/lists.js";
import type { AveragingOptions } from "../../training/remote/options.js";
import type { RoundOutcome } from "../../training/remote/remote.js";
import { fromFrame } from "../executor-task.js";
import { averageStates, trainShard } from "./averaging-tasks.js";
import type { Strategy } from "./strategy.js";

/** A round is one Spark job: each worker trains alone, and a tree takes the mean of their states. */
export const averaging: Strategy<AveragingOptions> = (job, { period }) => ({
  roundSteps: period,
  async run({ count, shared }) {
    const { cluster, shards, blueprint } = job;
    const trained = await cluster.map({ task: trainShard, options: null, shared }, shards.dataset);
    const frames = await cluster.reduce({ task: averageStates, options: null }, trained);
    await cluster.release(trained);
    const mean = itemAt(frames, 0);
    const { state, losses } = fromFrame<RoundOutcome>(mean);
    const workers = shards.rows.length;
    // Each worker's frame has the size of their mean.
    const bytesSent = workers * mean.bytes.length;
    const denseBytes = workers * count * blueprint.flatLength * Float32Array.BYTES_PER_ELEMENT;
    return { state, losses, bytesSent, denseBytes };
  },
});
