// A row per series, of one channel.

import { quote } from "../../../support/errors.js";
import { itemAt, range } from "../../../support/lists.js";
import { looksMissing } from "../../schema/spellings.js";
import { listFiles } from "../../source-files.js";
import { requireColumns } from "../../table.js";
import type { StepRows } from "../assemble.js";
import { freeName, TableBuilder } from "../columns.js";
import { keyColumnsOf, type StoredLayout } from "../options.js";
import { KEY_COLUMN, type Reading } from "./layout.js";
import { type RowFile, type RowRecord, readRowFile } from "./row-records.js";

const MOST_KEPT_LABELS = 100;

export async function readSeriesRows(reading: Reading): Promise<StepRows> {
  const { source, layout, context, log } = reading;
  const files: RowFile[] = [];
  for (const path of await listFiles(source, context.resolvePath)) {
    files.push(await readRowFile(path, reading));
  }
  const keyColumns = keyColumnsOf(layout);
  const isJoined = layout.labels.on !== undefined;
  const beside = isJoined ? [] : [...(layout.static ?? []), ...context.targets];
  const by = keyColumns.length > 0 ? keyColumns : [freeName(KEY_COLUMN, beside)];
  const names = [...by, ...beside, freeName("value", [...by, ...beside])];
  const builder = new TableBuilder({ file: [source.path].flat().join(", "), names });
  const firstLines = new Map<string, number>();
  let count = 0;
  for (const rowFile of files.filter(({ rows }) => rows.length > 0)) {
    const { file } = rowFile;
    const positionsIn = findPositions(rowFile, [...keyColumns, ...beside], reading);
    for (const { cells, line } of rowFile.rows) {
      const positions = positionsIn(cells);
      const cellOf = (name: string): string => cells[positions.get(name) ?? -1] ?? "";
      count += 1;
      const key = keyColumns.length > 0 ? keyColumns.map(cellOf) : [String(count)];
      const values = valuesOf(cells, new Set(positions.values()));
      const id = key.map((part) => quote(part.trim())).join("/");
      const exactId = JSON.stringify(key.map((part) => part.trim()));
      const earlier = firstLines.get(exactId);
      if (earlier !== undefined) {
        const message = `series ${id} has two rows, here and on line ${earlier}`;
        const hint = "Give each row a key of its own, or leave out data.sequence.by.";
        log.reject({ code: "duplicate-key", at: { file, line }, message, hint, cells });
        continue;
      }
      firstLines.set(exactId, line);
      if (values.length === 0) {
        const problem = { message: `series ${id} has no values`, hint: "Give it at least one." };
        log.reject({ ...problem, code: "no-rows", at: { file, line }, cells });
      }
      const fixed = [...key, ...beside.map(cellOf)];
      for (const value of values) {
        builder.addRow([...fixed, value], file, line);
      }
    }
  }
  const rows = files.flatMap((file) => file.rows);
  return { table: builder.finish(), by, learned: learnLabels(rows, layout) };
}

/** Missing values at the end pad a short series. */
function valuesOf(cells: readonly string[], others: ReadonlySet<number>): string[] {
  const values = cells.filter((_, position) => !others.has(position));
  return values.slice(0, values.findLastIndex((cell) => !looksMissing(cell.trim())) + 1);
}

function labelPosition(cells: readonly string[], { labels }: StoredLayout): number {
  return labels.column === "first" ? 0 : cells.findLastIndex((cell) => cell.trim() !== "");
}

/** Where, in a row of this file, each cell stands that is not a step. */
function findPositions(
  rowFile: RowFile,
  needed: readonly string[],
  reading: Reading,
): (cells: readonly string[]) => ReadonlyMap<string, number> {
  const { layout } = reading;
  const { file, header = [] } = rowFile;
  const [target] = layout.targets;
  const isPlaced = layout.labels.column !== undefined && target !== undefined;
  const hasCell = isPlaced && !header.includes(target) && hasLabelCell(rowFile, reading);
  const names = rowFile.header ?? range(rowFile.rows[0]?.cells.length ?? 0).map(columnName);
  requireColumns({ file, names: hasCell ? [target, ...names] : names }, needed);
  const present = [...needed, ...layout.targets].filter((name) => names.includes(name));
  const named = new Map(present.map((name) => [name, names.indexOf(name)]));
  return (cells) => (hasCell ? new Map(named).set(target, labelPosition(cells, layout)) : named);
}

function columnName(position: number): string {
  return `column${position + 1}`;
}

/** Rows to predict may come with their label cell or without it. */
function hasLabelCell({ file, rows }: RowFile, reading: Reading): boolean {
  const { layout, context, isLater, log } = reading;
  const { rowWidth, rowLabels } = layout;
  if (!isLater || context.targets.length > 0) {
    return true;
  }
  const hasWidth = (width: number): boolean => rows.every(({ cells }) => cells.length === width);
  if (rowWidth !== undefined && (hasWidth(rowWidth) || hasWidth(rowWidth - 1))) {
    return hasWidth(rowWidth);
  }
  const isLabel = ({ cells }: RowRecord): boolean => {
    const cell = cells[labelPosition(cells, layout)]?.trim() ?? "";
    return looksMissing(cell) || rowLabels?.includes(cell) !== false;
  };
  const hasLabels = rows.every(isLabel);
  log.warn({
    code: "guessed-label-column",
    message: `${quote(file)}: the ${layout.labels.column} cell of each row is read as ${hasLabels ? "its label, which is not used" : "a step, since some are no label that training saw"}`,
  });
  return hasLabels;
}

function learnLabels(rows: readonly RowRecord[], layout: StoredLayout): Partial<StoredLayout> {
  if (layout.labels.column === undefined || rows.length === 0) {
    return {};
  }
  const width = itemAt(rows, 0).cells.length;
  const labels = new Set(
    rows.map(({ cells }) => cells[labelPosition(cells, layout)]?.trim() ?? ""),
  );
  // Labels that hardly repeat are values of the training rows, and no model keeps those.
  const areClasses = labels.size <= Math.min(MOST_KEPT_LABELS, rows.length / 2);
  return {
    rowWidth: rows.every(({ cells }) => cells.length === width) ? width : undefined,
    rowLabels: areClasses ? [...labels].sort() : undefined,
  };
}
