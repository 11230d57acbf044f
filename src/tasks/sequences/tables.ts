// The columns of series as plain tables, which is what the table pipeline reads.

import { asLaterFile } from "../../data/later-file.js";
import type { DataLog } from "../../data/log.js";
import type { RawRows } from "../../data/row-store.js";
import { onlyColumns } from "../../data/sequences/columns.js";
import type { Series, StoredLayout } from "../../data/sequences/index.js";
import { type Header, type RawTable, rawColumn, requireColumns } from "../../data/table.js";
import { asStream } from "../../data/table-stream.js";
import { itemAt } from "../../support/lists.js";

/** Series, and the name under which their steps' times go. */
export interface OrderedSeries extends Series {
  readonly orderColumn: string;
}

export function ordered(series: Series, { orderBy }: StoredLayout): OrderedSeries {
  let orderColumn = orderBy ?? "step";
  while (orderBy === undefined && series.steps.names.includes(orderColumn)) {
    orderColumn += "_";
  }
  return { ...series, orderColumn };
}

/** The columns that say where a step belongs. */
export function placingColumns({ identity, orderColumn }: OrderedSeries): string[] {
  return [...identity.names, orderColumn];
}

export function headerOf(series: OrderedSeries): Header {
  const { steps, statics } = series;
  const names = new Set([...placingColumns(series), ...steps.names, ...statics.names]);
  return { file: steps.file, names: [...names] };
}

/** A row for each step. A series' own values are repeated at each. */
export function stepTable(series: OrderedSeries, names: readonly string[]): RawTable {
  requireColumns(headerOf(series), names);
  const cells = names.map(
    (name) => stepCells(series, name) ?? atEachStep(seriesCells(series, name), series.offsets),
  );
  return { ...series.steps, names, cells };
}

/** A row for each series. A column of the steps gives its last value. */
export function seriesTable(series: OrderedSeries, names: readonly string[]): RawTable {
  requireColumns(headerOf(series), names);
  const ends = series.offsets.subarray(1);
  const cells = names.map((name) => {
    const ofSteps = stepCells(series, name);
    return ofSteps
      ? Array.from(ends, (end) => itemAt(ofSteps, end - 1))
      : seriesCells(series, name);
  });
  return { ...onlyColumns(series.statics, []), names, cells };
}

function stepCells(series: OrderedSeries, name: string): readonly string[] | undefined {
  if (series.steps.names.includes(name)) {
    return rawColumn(series.steps, name);
  }
  return name === series.orderColumn ? series.stamps : undefined;
}

function seriesCells({ statics, identity }: Series, name: string): readonly string[] {
  return rawColumn(statics.names.includes(name) ? statics : identity, name);
}

function atEachStep(cells: readonly string[], offsets: Int32Array): string[] {
  const repeated = new Array<string>(itemAt(offsets, -1));
  for (const [index, cell] of cells.entries()) {
    repeated.fill(cell, offsets[index], offsets[index + 1]);
  }
  return repeated;
}

export function asRows(table: RawTable): RawRows {
  const { file, names, rowCount } = table;
  return { file, names, rowCount, isInMemory: true, batches: () => asStream(table).batches };
}

/** Notes how a later file writes its cells, where that is not as the training file did. */
export async function asLaterTable(
  table: RawTable,
  expected: Parameters<typeof asLaterFile>[1],
  log: DataLog,
): Promise<RawTable> {
  let later = table;
  for await (const batch of asLaterFile(asStream(table), expected, log).batches) {
    later = { ...table, readAs: batch.readAs };
  }
  return later;
}
