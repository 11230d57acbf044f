// Reads one partition of a planned source, on an executor.

import type { DataLog } from "../../data/log.js";
import { inChunks } from "../../data/readers/bytes.js";
import { streamTable, type TableStream } from "../../data/readers/index.js";
import type { ReaderInput } from "../../data/readers/reader.js";
import { type OpenTable, sharedColumns, withColumns } from "../../data/source.js";
import type { RawTable } from "../../data/table.js";
import { itemAt } from "../../support/lists.js";
import type { TaskContext } from "../executor-task.js";
import { asStored } from "./edges.js";
import type { FileLayout } from "./probe.js";
import { type PlannedPiece, planOf } from "./reading-plan.js";
import { findFor, segmentsOf, within } from "./segments.js";

export function inputOf(
  chunks: AsyncIterable<Buffer>,
  planned: PlannedPiece,
  { header, rows, wanted }: FileLayout,
  log: DataLog,
): ReaderInput {
  async function* bytes(): AsyncGenerator<Buffer, void> {
    yield Buffer.from(planned.carried);
    yield* within(chunks, planned);
  }
  const { firstLine, encoding, before } = planned;
  const piece = { firstLine, encoding, before, header, rows };
  return { file: header.file, bytes: inChunks(bytes()), log, wanted, piece };
}

/** A stream for each file that the partition has some of. Walk each before taking the next. */
export async function* tablesOf(
  context: TaskContext,
  open: OpenTable,
  log: DataLog,
): AsyncGenerator<TableStream, void> {
  const { names, edges, layouts, pieces } = planOf(context);
  for await (const segment of segmentsOf(context)) {
    const { file, chunks } = segment;
    const layout = layouts.get(file);
    const piece = findFor(pieces, segment);
    if (layout === undefined) {
      const content = edges[file] === undefined ? chunks : asStored(chunks, edges[file]);
      yield await open({ path: itemAt(names, file), content, signal: context.signal });
    } else if (piece !== undefined) {
      for (const warning of layout.warnings) {
        log.warn(warning);
      }
      yield await streamTable(inputOf(chunks, piece, layout, log), layout.format, () => {});
    }
  }
}

/** The partition as one table. With no file in it, it has the wanted columns. */
export async function openPartition(
  context: TaskContext,
  open: OpenTable,
  wanted: readonly string[] | undefined,
  log: DataLog,
): Promise<TableStream> {
  const { source, names, shown } = planOf(context);
  const conventions: TableStream["conventions"] = () => shown;
  const tables = tablesOf(context, open, log);
  let current = (await tables.next()).value || undefined;
  if (current !== undefined && names.length === 1) {
    return { ...current, conventions };
  }
  const columns = sharedColumns(current ?? { file: source, names: [...new Set(wanted)] }, wanted);
  async function* batches(): AsyncGenerator<RawTable, void> {
    for (; current !== undefined; current = (await tables.next()).value || undefined) {
      yield* withColumns(current, columns);
    }
  }
  const close = (): void => current?.close();
  return { file: source, names: columns.names, batches: batches(), conventions, close };
}
