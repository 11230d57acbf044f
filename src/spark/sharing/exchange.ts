// One step of gradient sharing, as a worker takes it.

import { setImmediate } from "node:timers/promises";
import { sum } from "../../metrics/arithmetic.js";
import { bytesOf } from "../../support/bytes.js";
import { valueAt } from "../../support/lists.js";
import type { Choice } from "../../support/registry.js";
import { PARAMETERS } from "../../training/update.js";
import { moveTowards } from "../train/move-towards.js";
import type { Replica } from "../train/replica.js";
import { Codec, lengthOf } from "./codec.js";
import { type Link, LinkError } from "./link.js";

const FLOAT_BYTES = Float32Array.BYTES_PER_ELEMENT;

interface Message {
  /** The sender's part of the batch, or NaN if its loss was not finite. */
  readonly share: number;
  readonly statistics: Float32Array;
  readonly update: Uint8Array;
}

export class Exchange {
  private readonly codec: Codec;
  /** A message's start: the share, and then the running statistics. */
  private readonly head: Float32Array;
  private readonly statistics: readonly Float32Array[];
  private readonly isLossSummed: boolean;

  constructor(
    private readonly replica: Replica,
    encoding: Choice,
    private readonly rank: number,
    /** To all the others, in the order of their ranks. */
    private readonly peers: readonly Link[],
  ) {
    const { blueprint, state } = replica;
    this.codec = new Codec(encoding, blueprint);
    this.head = new Float32Array(1 + lengthOf(blueprint.statistics));
    this.statistics = blueprint.statistics.map(({ offset, length }) =>
      valueAt(state, PARAMETERS).subarray(offset, offset + length),
    );
    this.isLossSummed = blueprint.summedLosses.includes(true);
  }

  /** Gives this worker's term of the batch's loss, or undefined if anyone's is not finite. */
  async takeStep(step: number): Promise<number | undefined> {
    const { replica, codec } = this;
    const { loss, share } = replica.computeGradients(step);
    const weight = this.isLossSummed ? 1 : share;
    this.fillHead(Number.isFinite(loss) ? share : Number.NaN);
    const messages = await this.swap(codec.encode(replica.gradients, weight, step));
    const shares = sum(messages.map((message) => message.share));
    if (!Number.isFinite(shares)) {
      return undefined;
    }

    const scale = this.isLossSummed || shares === 0 ? 1 : 1 / shares;
    replica.gradients.fill(0);
    // Everyone adds in the order of the ranks, and so gets the same bits.
    for (const { update } of messages) {
      this.add(update, scale);
    }
    this.averageStatistics(messages);
    replica.update();
    return loss * weight * scale;
  }

  private fillHead(share: number): void {
    this.head[0] = share;
    let place = 1;
    for (const values of this.statistics) {
      this.head.set(values, place);
      place += values.length;
    }
  }

  /** Everyone's message, by rank. */
  private async swap(update: Uint8Array): Promise<Message[]> {
    const { peers, head, codec } = this;
    const written = peers.map((peer) => peer.send(bytesOf(head), update));
    const mostBytes = head.byteLength + codec.mostBytes;
    const received = await Promise.all(peers.map((peer) => peer.receive(mostBytes)));
    // The next step holds the thread, so what is not yet written would wait for its end.
    await (peers.length > 0 ? Promise.all(written) : setImmediate());
    const messages = received.map((bytes) => this.read(bytes));
    return messages.toSpliced(this.rank, 0, messageOf(head, update));
  }

  private read(bytes: Uint8Array): Message {
    const head = new Float32Array(this.head.length);
    if (bytes.length < head.length * FLOAT_BYTES) {
      throw new LinkError("a worker's message is too short");
    }
    bytesOf(head).set(bytes.subarray(0, head.byteLength));
    return messageOf(head, bytes.subarray(head.byteLength));
  }

  private add(update: Uint8Array, scale: number): void {
    try {
      this.codec.add(update, scale, this.replica.gradients);
    } catch (cause) {
      throw new LinkError("a worker's update is malformed", { cause });
    }
  }

  /** A running mean, through which values that are the same everywhere come unchanged. */
  private averageStatistics(messages: readonly Message[]): void {
    let start = 0;
    for (const values of this.statistics) {
      let shares = 0;
      for (const { share, statistics } of messages) {
        const theirs = statistics.subarray(start, start + values.length);
        if (shares === 0) {
          values.set(theirs);
        } else {
          moveTowards(values, theirs, share / (shares + share));
        }
        shares += share;
      }
      start += values.length;
    }
  }
}

function messageOf(head: Float32Array, update: Uint8Array): Message {
  return { share: head[0] ?? Number.NaN, statistics: head.subarray(1), update };
}
