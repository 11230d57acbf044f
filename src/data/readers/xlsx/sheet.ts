// The table on a sheet. A row's line is its number in the spreadsheet.

import { quote, UserError } from "../../../support/errors.js";
import { itemAt, range } from "../../../support/lists.js";
import { matchNames } from "../../column-names.js";
import { counted, type RowProblem } from "../../log.js";
import type { Header, RawTable } from "../../table.js";
import { columnNames } from "../header.js";
import type { ReaderInput } from "../reader.js";
import { findHeaderRow, isEmptyRow, reportTitles } from "../titles.js";
import { UNCALCULATED } from "./unpack.js";
import { openSheet } from "./workbook.js";

interface SheetOptions {
  readonly sheet?: string | number | undefined;
  readonly header: boolean;
  readonly columns?: readonly string[] | undefined;
  readonly skipLines?: number | undefined;
}

interface Row {
  readonly line: number;
  readonly cells: readonly string[];
}

const BATCH_ROWS = 2048;

export async function* readSheet(
  input: ReaderInput,
  options: SheetOptions,
): AsyncGenerator<RawTable, void> {
  const { file, log } = input;
  const sheet = await openSheet(input, options.sheet);
  const rows = tableRows(sheet?.rows ?? [], options, input);
  const [first] = rows;
  if (first === undefined) {
    return;
  }
  const header = { ...headerOf(first, options, file), canonical: !sheet?.hasAmbiguousText };
  yield toBatch(header, []);
  let batch: Row[] = [];
  for (const row of rows.slice(options.header ? 1 : 0)) {
    const problem = uncalculatedCell(row, header, input);
    if (problem === undefined) {
      batch.push(row);
    }
    if (batch.length === BATCH_ROWS || (problem !== undefined && batch.length > 0)) {
      yield toBatch(header, batch);
      batch = [];
    }
    if (problem !== undefined) {
      log.reject(problem);
    }
  }
  if (batch.length > 0) {
    yield toBatch(header, batch);
  }
}

/** Without titles, empty rows and empty columns. */
function tableRows(
  grid: readonly (readonly string[])[],
  { header, skipLines }: SheetOptions,
  { file, log }: ReaderInput,
): Row[] {
  const all = grid.map((cells, index) => ({ cells, line: index + 1 })).slice(skipLines);
  const filled = withoutEmptyColumns(all.filter(({ cells }) => !isEmptyRow(cells)));
  if (!header || skipLines !== undefined || filled.length === 0) {
    return filled;
  }
  const cells = filled.map((row) => row.cells);
  const start = findHeaderRow(cells);
  const { line } = itemAt(filled, start);
  reportTitles(cells.slice(0, start), { file, line, key: "skipLines" }, log);
  return start === 0 ? filled : withoutEmptyColumns(filled.slice(start));
}

function withoutEmptyColumns(rows: readonly Row[]): Row[] {
  const width = rows[0]?.cells.length ?? 0;
  const used = range(width).filter((column) => rows.some(({ cells }) => cells[column]?.trim()));
  return rows.map((row) =>
    used.length === width ? row : { ...row, cells: used.map((column) => row.cells[column] ?? "") },
  );
}

function headerOf({ cells, line }: Row, { header, columns }: SheetOptions, file: string): Header {
  if (columns !== undefined && columns.length !== cells.length) {
    throw new UserError({
      code: "ragged-row",
      at: { file, line },
      message: `the sheet has ${counted(cells.length, "column")}, and the format's columns names ${columns.length}`,
      hint: "Give one name for each column that is not empty.",
    });
  }
  const names = columnNames(columns ?? (header ? cells : cells.map(() => "")), { file, line });
  const isRenamed = header && columns !== undefined;
  return { file, names, replacedNames: isRenamed ? cells.map((cell) => cell.trim()) : undefined };
}

function uncalculatedCell(
  { cells, line }: Row,
  { names }: Header,
  { file, wanted }: ReaderInput,
): RowProblem | undefined {
  if (!cells.includes(UNCALCULATED)) {
    return undefined;
  }
  const column = matchNames(names, wanted ?? []).find(
    (name, index) => cells[index] === UNCALCULATED && (wanted?.includes(name) ?? true),
  );
  if (column === undefined) {
    return undefined;
  }
  return {
    code: "uncalculated-formula",
    at: { file, line, column },
    message: "this formula was saved without its value",
    hint: `Open ${quote(file)} in a spreadsheet program and save it again.`,
    cells,
  };
}

function toBatch(header: Header, rows: readonly Row[]): RawTable {
  const cells = header.names.map((_, column) => rows.map((row) => row.cells[column] ?? ""));
  const lines = new Float64Array(rows.map(({ line }) => line));
  return { ...header, rowCount: rows.length, cells, lines };
}
