// One task, on one connection from python/lathe_spark/tasks.py.

import type { Socket } from "node:net";
import { LatheError } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import type { Frame } from "../cluster.js";
import { fromFrame, type TaskContext } from "../executor-task.js";
import { executorTasks } from "../executor-tasks.js";
import { toFailure } from "../failures.js";
import { Wire } from "../wire.js";
import type { Holdings } from "./holdings.js";

interface Start extends Pick<TaskContext, "partition" | "partitions" | "threads" | "host"> {
  readonly name: string;
  readonly sharedIds: readonly number[];
  readonly inputs: number;
}

type Ask = <Message>(question: object) => Promise<{ frames: Frame[]; message: Message }>;

export async function runTask(socket: Socket, holdings: Holdings): Promise<void> {
  const wire = new Wire(socket);
  const stop = new AbortController();
  // Spark cancels a task by killing its Python worker.
  const abort = (): void => stop.abort(new Error("Spark ended the task"));
  socket.once("end", abort).once("close", abort);
  try {
    const { message: start } = await wire.receiveAnswer<Start>();
    const options = fromFrame<never>((await wire.receive()) as Frame);
    const task = await executorTasks[start.name]?.();
    if (task === undefined) {
      throw new Error(`the executor has no task named ${start.name}`);
    }
    const context = await contextFor(start, askingOn(wire), holdings, stop.signal);
    await wire.sendFrames(task.run(options, context));
  } catch (error) {
    await wire.send(describe(error)).catch(() => {});
  } finally {
    socket.end();
  }
}

function describe(error: unknown): object {
  if (error instanceof LatheError) {
    return { failure: toFailure(error) };
  }
  return { crash: (error instanceof Error && error.stack) || String(error) };
}

/** Answers carry no name, so a question waits for the one before it. */
function askingOn(wire: Wire): Ask {
  let previous: Promise<unknown> = Promise.resolve();
  return <Message>(question: object) => {
    const answer = previous.then(async () => {
      await wire.send(question);
      return wire.receiveAnswer<Message>();
    });
    previous = answer.catch(() => {});
    return answer;
  };
}

async function contextFor(
  { sharedIds, inputs, partition, partitions, threads, host }: Start,
  ask: Ask,
  holdings: Holdings,
  signal: AbortSignal,
): Promise<TaskContext> {
  const shared = sharedIds.map((id) =>
    holdings.shared(id, async () => itemAt((await ask({ shared: id })).frames, 0).bytes),
  );
  return {
    partition,
    partitions,
    threads,
    host,
    signal,
    shared: await Promise.all(shared),
    inputs: Array.from({ length: inputs }, (_, input) => framesOf(input, ask)),
    allGather: async (allGather) =>
      (await ask<{ messages: string[] }>({ allGather })).message.messages,
    resident: (key, make) => holdings.resident(key, make),
  };
}

async function* framesOf(input: number, ask: Ask): AsyncIterable<Frame> {
  for (let ended = false; !ended; ) {
    const { frames, message } = await ask<{ ended: boolean }>({ input });
    yield* frames;
    ended = message.ended;
  }
}
