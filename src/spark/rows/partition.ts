// Reads one partition of a planned source, on an executor.

import type { TableStream } from "../../data/readers/index.js";
import { type OpenTable, sharedColumns, withColumns } from "../../data/source.js";
import type { RawTable } from "../../data/table.js";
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

/** The partition as one table. With no file in it, it has the wanted columns. */
export async function openPartition(
  context: TaskContext,
  open: OpenTable,
  wanted: readonly string[] | undefined,
): Promise<TableStream> {
  const { source, names } = fromFrame<ReadingPlan>({ bytes: itemAt(context.shared, 0) });
  const tables = tablesOf(context, open);
  let current = (await tables.next()).value;
  if (current !== undefined && names.length === 1) {
    return current;
  }
  const first = current ?? { file: source, names: [...new Set(wanted)] };
  const columns = sharedColumns(first, wanted);
  async function* batches(): AsyncGenerator<RawTable, void> {
    for (; current !== undefined; current = (await tables.next()).value) {
      yield* withColumns(current, columns);
    }
  }
  return { file: source, names: columns.names, batches: batches(), close: () => current?.close() };
}
