// Reads one partition of a planned source, on an executor.

import type { TableStream } from "../../data/readers/index.js";
import type { OpenTable } from "../../data/source.js";
import { itemAt } from "../../support/lists.js";
import { fromFrame, type TaskContext } from "../executor-task.js";
import type { ReadingPlan } from "./plan.js";

/** A stream for each file that the partition has some of. Walk each before taking the next. */
export async function* tablesOf(
  context: TaskContext,
  open: OpenTable,
): AsyncGenerator<TableStream, void> {
  const { names } = fromFrame<ReadingPlan>({ bytes: itemAt(context.shared, 0) });
  for await (const { key, bytes } of itemAt(context.inputs, 0)) {
    yield await open({ path: itemAt(names, key), content: [bytes], signal: context.signal });
  }
}
