// The rows of a file in which rows may differ in length.

import { Readable } from "node:stream";
import { itemAt } from "../../../support/lists.js";
import { matchNames } from "../../column-names.js";
import { csvOptions } from "../../readers/csv.js";
import { isSeparated, openFile, readers, streamTable } from "../../readers/index.js";
import type { ReaderInput } from "../../readers/reader.js";
import { readRecords } from "../../readers/records.js";
import { readText } from "../../readers/text.js";
import { isEmptyRow, reportTitles } from "../../readers/titles.js";
import { withoutTotalsRow } from "../../readers/totals.js";
import { TableBuilder } from "../columns.js";
import { keyColumnsOf } from "../options.js";
import { isNumberCell, isWordCell } from "./header.js";
import { bytesOf, type Reading } from "./layout.js";

export interface RowRecord {
  readonly cells: readonly string[];
  readonly line: number;
}

export interface RowFile {
  readonly file: string;
  readonly header: readonly string[] | undefined;
  readonly rows: readonly RowRecord[];
}

export async function readRowFile(path: string, reading: Reading): Promise<RowFile> {
  const { source, layout, context, log } = reading;
  const { input, reader, close } = await openFile({ ...bytesOf(context), path }, log);
  const { file } = input;
  const isOtherKind = reading.isLater && reader !== undefined && !isSeparated(reader);
  const format =
    source.format ?? (isOtherKind ? undefined : layout.format) ?? reader?.name ?? "csv";
  const { entry, options } = readers.resolve(format);
  const named = [...keyColumnsOf(layout), ...(layout.static ?? []), ...layout.targets];
  const rows: RowRecord[] = [];
  try {
    if (!isSeparated(entry)) {
      const { names, batches } = await streamTable(input, format, close);
      for await (const { cells, lines } of batches) {
        for (const [row, line] of lines.entries()) {
          rows.push({ cells: cells.map((column) => itemAt(column, row)), line });
        }
      }
      return { file, header: matchNames(names, named), rows };
    }
    const dialect = csvOptions.parse(options);
    const separator = entry.name === "tsv" ? "\t" : dialect.separator;
    for await (const block of readRecords(readText(input, dialect.encoding), file, separator)) {
      for (const [index, cells] of block.records.entries()) {
        const line = itemAt(block.lines, index);
        if (line > (dialect.skipLines ?? 0) && !isEmptyRow(cells)) {
          rows.push({ cells, line });
        }
      }
    }
    const cut = separator === undefined ? cutWholeLines(rows) : rows;
    const body = dialect.header ? withoutTitles(cut, named, input) : cut;
    const first = namesIn(body[0], named);
    const isHeaded = dialect.header && isHeader(first, named);
    const header = dialect.columns ?? (isHeaded ? first : undefined);
    const series = body.slice(isHeaded ? 1 : 0);
    // Without a header, a first cell such as Sum may well be a label.
    const findsTotals = isHeaded && dialect.keepTotals !== true;
    return { file, header, rows: findsTotals ? await withoutTotals(series, first, input) : series };
  } finally {
    close();
  }
}

function namesIn(row: RowRecord | undefined, named: readonly string[]): string[] {
  return matchNames(row?.cells.map((cell) => cell.trim()) ?? [], named);
}

/** Rows above the one that names the config's columns are titles, if they hold no series. */
function withoutTitles(
  rows: readonly RowRecord[],
  named: readonly string[],
  { file, log }: ReaderInput,
): readonly RowRecord[] {
  const start = rows.findIndex((row) => {
    const isSeries = row.cells.filter(isNumberCell).length > 1;
    return isSeries || namesIn(row, named).some((name) => named.includes(name));
  });
  if (start <= 0 || !namesIn(rows[start], named).some((name) => named.includes(name))) {
    return rows;
  }
  const titles = rows.slice(0, start).map(({ cells }) => cells);
  reportTitles(titles, { file, line: itemAt(rows, start).line, key: "skipLines" }, log);
  return rows.slice(start);
}

async function withoutTotals(
  rows: readonly RowRecord[],
  names: readonly string[],
  { file, log }: ReaderInput,
): Promise<readonly RowRecord[]> {
  const builder = new TableBuilder({ file, names });
  for (const { cells, line } of rows) {
    builder.addRow(cells, file, line);
  }
  let kept = 0;
  for await (const batch of withoutTotalsRow(Readable.from([builder.finish()]), log)) {
    kept += batch.rowCount;
  }
  return rows.slice(0, kept);
}

/** Spaces count as a separator only in rows of equal length, which series need not have. */
function cutWholeLines(rows: readonly RowRecord[]): readonly RowRecord[] {
  if (rows.some(({ cells }) => cells.length > 1)) {
    return rows;
  }
  return rows.map(({ cells, line }) => ({ cells: itemAt(cells, 0).trim().split(/\s+/), line }));
}

/** A header names a known column, is mostly words, or numbers the columns from 0 as pandas does. */
function isHeader(cells: readonly string[], named: readonly string[]): boolean {
  const isNumbering = cells.length > 3 && cells.every((cell, index) => cell === String(index));
  const isWords = cells.filter(isWordCell).length > cells.length / 2;
  return isNumbering || isWords || cells.some((cell) => named.includes(cell));
}
