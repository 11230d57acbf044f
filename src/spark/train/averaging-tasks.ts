// The executors' side of parameter averaging.

import { valueAt } from "../../support/lists.js";
import type { RoundOutcome } from "../../training/remote/remote.js";
import { type ExecutorTask, fromFrame, toFrame } from "../executor-task.js";
import { moveTowards } from "./move-towards.js";
import { Replica } from "./replica.js";

/** The mean over some workers, and the rows of their shards. */
interface Mean extends RoundOutcome {
  readonly rows: number;
}

export const trainShard: ExecutorTask<null> = {
  name: "averaging.train",
  async *run(_, context) {
    const replica = await Replica.forRound(context);
    const losses = await replica.trainAlone(context.signal);
    const own: Mean = { rows: replica.shard.examples.rows, state: replica.state, losses };
    yield toFrame(own);
  },
};

export const averageStates: ExecutorTask<null> = {
  name: "averaging.mean",
  async *run(_, { inputs: [frames = []] }) {
    let mean: Mean | undefined;
    for await (const frame of frames) {
      const next = fromFrame<Mean>(frame);
      mean = mean === undefined ? next : meanOf(mean, next);
    }
    if (mean !== undefined) {
      yield toFrame(mean);
    }
  },
};

function meanOf(left: Mean, right: Mean): Mean {
  const rows = left.rows + right.rows;
  const share = right.rows / rows;
  const state = [...left.state].map(
    ([name, values]) => [name, blend(values, valueAt(right.state, name), share)] as const,
  );
  return { rows, state: new Map(state), losses: blend(left.losses, right.losses, share) };
}

/** As long as the shorter. */
function blend(left: Float32Array, right: Float32Array, rightShare: number): Float32Array {
  const blended = left.slice(0, right.length);
  moveTowards(blended, right, rightShare);
  return blended;
}
