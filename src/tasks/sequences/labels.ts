// The labels of series, one for each or one for each step.

import type { DataLog } from "../../data/log.js";
import type { Pipeline } from "../../data/pipeline.js";
import { isSurelyMissing } from "../../data/schema/spellings.js";
import type { StoredLayout } from "../../data/sequences/index.js";
import { type RawTable, selectRows } from "../../data/table.js";
import { itemAt, range } from "../../support/lists.js";

/** Whether a path of labels would be read. A joined table may hold static columns too. */
export function readsLabelSource(
  { layout, labels, static: statics = [] }: StoredLayout,
  targets: readonly string[],
): boolean {
  if (labels.on !== undefined) {
    return targets.length + statics.length > 0;
  }
  return targets.length > 0 && layout === "files" && labels.folder !== true;
}

/** The steps that have a label. The others still feed the network. */
export function labelledRows({ rowCount, cells }: RawTable): number[] {
  const isLabel = (cell: string): boolean => cell !== "" && !isSurelyMissing(cell);
  return range(rowCount).filter((row) =>
    cells.some((column) => isLabel(itemAt(column, row).trim())),
  );
}

interface Truth {
  /** By target, a value for each row of the table: NaN where it has no usable label. */
  readonly truth: Map<string, Float64Array>;
  /** The rows that have one. */
  readonly usable: readonly number[];
}

export function readTruth(
  labels: Pipeline,
  table: RawTable,
  perStep: boolean,
  log: DataLog,
): Truth {
  const rows = perStep ? labelledRows(table) : range(table.rowCount);
  const encoded = labels.encodeLabelled(selectRows(table, rows), log);
  const usable = rows.filter((_, index) => !encoded.problems.has(index));
  const truth = new Map<string, Float64Array>();
  for (const [name, values] of encoded.truth) {
    const all = new Float64Array(table.rowCount).fill(Number.NaN);
    for (const [index, row] of usable.entries()) {
      all[row] = itemAt(values, index);
    }
    truth.set(name, all);
  }
  return { truth, usable };
}
