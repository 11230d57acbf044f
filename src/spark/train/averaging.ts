import { itemAt } from "../../support/lists.js";
import type { AveragingOptions } from "../../training/remote/options.js";
import type { Round, RoundOutcome } from "../../training/remote/remote.js";
import type { Frame } from "../cluster.js";
import { fromFrame, toFrame } from "../executor-task.js";
import { averageStates, trainShard } from "./averaging-tasks.js";
import type { Strategy, TrainingJob } from "./strategy.js";

/** A round is one Spark job: each worker trains alone, and a tree takes the mean of their states. */
export const averaging: Strategy<AveragingOptions> = (job, { period }) => ({
  roundSteps: period,
  async run(round) {
    const { shards, blueprint } = job;
    const { count } = round;
    const mean = await trainAndAverage(job, round);
    const { state, losses } = fromFrame<RoundOutcome>(mean);
    const workers = shards.rows.length;
    // Each worker's frame has the size of their mean.
    const bytesSent = workers * mean.bytes.length;
    const denseBytes = workers * count * blueprint.flatLength * Float32Array.BYTES_PER_ELEMENT;
    return { state, losses, bytesSent, denseBytes };
  },
});

async function trainAndAverage(job: TrainingJob, round: Round): Promise<Frame> {
  const { cluster, shards, blueprint, sharedBlueprint } = job;
  const start = await cluster.share(toFrame({ ...round, id: blueprint.id }).bytes);
  const shared = [sharedBlueprint, start];
  const trained = await cluster.map({ task: trainShard, options: null, shared }, shards.dataset);
  try {
    return itemAt(await cluster.reduce({ task: averageStates, options: null }, trained), 0);
  } finally {
    // A cluster that has ended holds nothing, and must not hide why it ended.
    await Promise.allSettled([cluster.release(trained), cluster.release(start)]);
  }
}
