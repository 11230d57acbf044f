// Requests to python/lathe_spark/operations.py.

import type { Frame } from "../cluster.js";
import { JOB_FAILED } from "../cluster.js";
import { fromFailure, remoteCrash, type TaskFailure } from "../failures.js";
import { type Packet, WireClosed } from "../wire.js";
import type { Application } from "./application.js";

type Frames = Iterable<Frame> | AsyncIterable<Frame>;

interface Ending {
  readonly done?: true;
  readonly failure?: TaskFailure;
  readonly crash?: string;
  readonly sparkError?: string;
}

const CRASH_IN_TASK = /lathe-crash (".*")/;
const LONGEST_REASON = 400;

export class Driver {
  constructor(
    private readonly application: Application,
    private readonly signal: AbortSignal | undefined,
  ) {}

  async ask<Answer>(
    operation: string,
    request: object,
    lists: readonly Frames[] = [],
  ): Promise<Answer> {
    for await (const packet of this.stream<Answer>(operation, request, lists)) {
      if ("message" in packet) {
        return packet.message;
      }
    }
    throw new Error(`the driver did not answer ${operation}`);
  }

  /** All that the driver sends, up to and with its last message. */
  async *stream<Message>(
    operation: string,
    request: object,
    lists: readonly Frames[] = [],
  ): AsyncIterable<Packet<Message>> {
    const wire = this.application.open();
    try {
      await wire.send({ ...request, operation });
      for (const frames of lists) {
        await wire.sendFrames(frames);
      }
      for (let done = false; !done; ) {
        const packet = await wire.receive<Message & Ending>();
        if ("message" in packet && packet.message.done) {
          this.throwIfFailed(packet.message);
          done = true;
        }
        yield packet;
      }
    } catch (error) {
      this.signal?.throwIfAborted();
      if (error instanceof WireClosed) {
        const advice = "Check the master and the settings.";
        throw this.application.error("spark-ended", "the Spark application ended", advice);
      }
      throw error;
    } finally {
      wire.close();
    }
  }

  close(): Promise<void> {
    return this.application.stop();
  }

  private throwIfFailed({ failure, crash, sparkError }: Ending): void {
    if (failure !== undefined) {
      throw fromFailure(failure);
    }
    if (crash !== undefined) {
      throw remoteCrash(crash);
    }
    if (sparkError === undefined) {
      return;
    }
    const stack = CRASH_IN_TASK.exec(sparkError)?.[1];
    if (stack !== undefined) {
      throw remoteCrash(JSON.parse(stack));
    }
    const reason = sparkError.split("\n")[0]?.slice(0, LONGEST_REASON);
    const advice = "Check that the executors are up and have enough memory.";
    throw this.application.error(JOB_FAILED, `a Spark job failed: ${reason}`, advice);
  }
}
