// The coordinator's hold on one barrier stage, from its start until it ends or breaks.

import { deserialize, serialize } from "node:v8";
import { sum } from "../../metrics/arithmetic.js";
import { bytesOf } from "../../support/bytes.js";
import { itemAt, range } from "../../support/lists.js";
import type { Choice } from "../../support/registry.js";
import type { LearnerState } from "../../training/learner.js";
import type { Round, RoundOutcome } from "../../training/remote/remote.js";
import { fromFrame } from "../executor-task.js";
import type { TrainingJob } from "../train/strategy.js";
import { COORDINATOR, createSecret } from "./handshake.js";
import { type Link, LinkError } from "./link.js";
import { type Address, listen } from "./meeting.js";
import { MOST_STATE_BYTES, type Report, shareGradients } from "./worker.js";

export class Stage {
  private readonly ending = new AbortController();
  /** New for each stage, so that no worker of a broken one can join the next. */
  private readonly secret = createSecret();
  private links: Promise<Link[]> | undefined;
  /** Settles with why each worker stopped, once Spark has freed their slots. */
  private tasks: Promise<string[]> = Promise.resolve([]);
  private workersState: LearnerState = new Map();
  private bytesCounted = 0;

  constructor(
    private readonly job: TrainingJob,
    private readonly encoding: Choice,
  ) {
    job.signal?.addEventListener("abort", () => this.ending.abort(), {
      signal: this.ending.signal,
    });
  }

  /** After a failure the stage is over. */
  async run(round: Round): Promise<RoundOutcome & { bytesSent: number }> {
    try {
      this.job.signal?.throwIfAborted();
      this.links ??= this.start();
      return await this.command(await this.links, round);
    } catch (error) {
      this.ending.abort();
      if (!(error instanceof LinkError) || this.job.signal?.aborted) {
        throw error;
      }
      // If a task has failed, that is the cause, and this throws it.
      const reasons = new Set([error.message, ...(await this.tasks)]);
      throw new LinkError(`the workers lost touch: ${[...reasons].join("; ")}`);
    }
  }

  async close(): Promise<void> {
    this.ending.abort();
    // An interrupted stage may still be waiting for executors.
    if (!this.job.signal?.aborted) {
      await Promise.allSettled([this.tasks]);
    }
  }

  private async start(): Promise<Link[]> {
    const { cluster, shards } = this.job;
    const self = { secret: this.secret, rank: COORDINATOR, signal: this.ending.signal };
    const { address, links } = await listen(cluster.driverHost, self, range(shards.rows.length));
    this.tasks = this.runTasks(address);
    const end = (): void => this.ending.abort();
    this.tasks.then(end, end);
    return links;
  }

  private async runTasks(coordinator: Address): Promise<string[]> {
    const { cluster, shards, sharedBlueprint } = this.job;
    const secret = await cluster.share(this.secret);
    const options = { coordinator, encoding: this.encoding };
    const call = { task: shareGradients, options, shared: [sharedBlueprint, secret] };
    const stage = await cluster.barrier(call, shards.dataset);
    try {
      const reasons: string[] = [];
      for await (const frame of cluster.collect(stage)) {
        reasons.push(fromFrame<string>(frame));
      }
      return reasons;
    } finally {
      await Promise.allSettled([cluster.release(stage), cluster.release(secret)]);
    }
  }

  private async command(
    links: Link[],
    round: Round,
  ): Promise<RoundOutcome & { bytesSent: number }> {
    const command = serialize({ ...round, state: changesOf(round.state, this.workersState) });
    const reports = await Promise.all(
      links.map(async (link): Promise<Report> => {
        await link.send(command);
        return deserialize(await link.receive(MOST_STATE_BYTES));
      }),
    );
    const { state, losses: firstTerms } = itemAt(reports, 0);
    const losses = firstTerms.map((_, step) => sum(reports.map((one) => itemAt(one.losses, step))));
    this.workersState = state;

    const toPeers = sum(reports.map(({ bytesToPeers }) => bytesToPeers));
    const toCoordinator = sum(links.map(({ bytesReceived }) => bytesReceived));
    const bytesSent = toPeers + toCoordinator - this.bytesCounted;
    this.bytesCounted += bytesSent;
    return { state, losses, bytesSent };
  }
}

/** Usually none: a round starts where the last one ended. */
function changesOf(state: LearnerState, known: LearnerState): LearnerState {
  const changed = [...state].filter(([name, values]) => {
    const before = known.get(name);
    return before === undefined || Buffer.compare(bytesOf(before), bytesOf(values)) !== 0;
  });
  return new Map(changed);
}
