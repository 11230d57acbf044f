// The executors' side of gradient sharing: one task for the whole run.

import { setMaxListeners } from "node:events";
import { deserialize, serialize } from "node:v8";
import { sum } from "../../metrics/arithmetic.js";
import { itemAt } from "../../support/lists.js";
import type { Choice } from "../../support/registry.js";
import type { Round, RoundOutcome } from "../../training/remote/remote.js";
import { type ExecutorTask, toFrame } from "../executor-task.js";
import { Replica } from "../train/replica.js";
import { Exchange } from "./exchange.js";
import { COORDINATOR } from "./handshake.js";
import { type Link, LinkError } from "./link.js";
import { type Address, call, meetPeers } from "./meeting.js";

/** Of a round or a report, which hold whole states and come only from those who know the secret. */
export const MOST_STATE_BYTES = 2 ** 32;

export interface WorkerOptions {
  readonly coordinator: Address;
  readonly encoding: Choice;
}

/** The losses are this worker's terms. Only the first worker gives its state. */
export interface Report extends RoundOutcome {
  /** Since the stage began. */
  readonly bytesToPeers: number;
}

/** `shared` holds the blueprint and the secret. The one frame tells why the worker stopped. */
export const shareGradients: ExecutorTask<WorkerOptions> = {
  name: "sharing.train",
  async *run({ coordinator, encoding }, context) {
    const ending = new AbortController();
    const end = (): void => ending.abort();
    context.signal.addEventListener("abort", end);
    setMaxListeners(0, ending.signal);
    const rank = context.partition;
    const self = { secret: itemAt(context.shared, 1), rank, signal: ending.signal };
    try {
      const replica = await Replica.open(context);
      const peers = await meetPeers(self, context);
      const commands = await call(coordinator, self, COORDINATOR);
      const exchange = new Exchange(replica, encoding, rank, peers);
      const worker = { rank, replica, exchange, peers, commands };
      yield toFrame(await serve(worker).catch(reasonOf));
    } finally {
      context.signal.removeEventListener("abort", end);
      end();
    }
  },
};

interface Worker {
  readonly rank: number;
  readonly replica: Replica;
  readonly exchange: Exchange;
  readonly peers: readonly Link[];
  readonly commands: Link;
}

/** Runs rounds until a link closes, which is also how the coordinator ends the stage. */
async function serve({ rank, replica, exchange, peers, commands }: Worker): Promise<never> {
  for (;;) {
    const round: Round = deserialize(await commands.receive(MOST_STATE_BYTES));
    replica.begin(round);
    const losses: number[] = [];
    while (losses.length < round.count && commands.isOpen) {
      const loss = await exchange.takeStep(round.first + losses.length);
      if (loss === undefined) {
        break;
      }
      losses.push(loss);
    }
    const report: Report = {
      losses: Float32Array.from(losses),
      state: rank === 0 ? replica.state : new Map(),
      bytesToPeers: sum(peers.map(({ bytesSent }) => bytesSent)),
    };
    await commands.send(serialize(report));
  }
}

/** A closed link fails no task, so the failure that Spark reports is the one that began it. */
function reasonOf(error: unknown): string {
  if (error instanceof LinkError) {
    return error.message;
  }
  throw error;
}
