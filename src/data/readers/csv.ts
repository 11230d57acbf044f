import * as z from "zod";
import { escapeControls } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import { counted, type DataLog } from "../log.js";
import type { Header, RawTable } from "../table.js";
import { columnNames } from "./header.js";
import type { RowLayout } from "./pieces.js";
import { defineReader, type ReaderInput } from "./reader.js";
import { parseRows, type Records, readWholeRows } from "./records.js";
import { type RowsToScan, scanAhead } from "./scan-ahead.js";
import { scanRows } from "./scan-rows.js";
import { countLineEnds, encodingOption, readText, type TextBlock } from "./text.js";
import { findHeaderRow, isEmptyRow, joinOpening, reportTitles } from "./titles.js";
import { withoutTotalsRow } from "./totals.js";

/** A few rows, as from a slow pipe, are split sooner without the engine. */
const SHORTEST_SCANNED = 256;

export const csvOptions = z.strictObject({
  separator: z
    .string()
    .regex(/^[^"\r\n]$/, "expected one character, other than a quote or a line end")
    .optional()
    .describe("The character between cells; a space means any run of them. Detected when absent."),
  encoding: encodingOption,
  header: z.boolean().default(true).describe("Whether the first row names the columns."),
  columns: z
    .array(z.string().min(1))
    .min(1)
    .optional()
    .describe("Names for the columns, in place of the header's or of column1, column2 and so on."),
  skipLines: z
    .int()
    .min(0)
    .optional()
    .describe("The number of lines above the table. Titles are detected when absent."),
  keepTotals: z.boolean().optional().describe("True reads a last row labelled Total as data."),
});

type CsvOptions = z.output<typeof csvOptions>;

export const csv = defineReader({
  name: "csv",
  description: "Text with one row on each line and a separator between cells.",
  extensions: [".csv"],
  options: csvOptions,

  read(input, options) {
    const batches = readBatches(input, options);
    const { piece, log } = input;
    const keepsTotals = options.keepTotals === true || (piece && piece.before === undefined);
    return keepsTotals ? batches : withoutTotalsRow(batches, log, piece?.before);
  },
});

async function* readBatches(
  input: ReaderInput,
  options: CsvOptions,
): AsyncGenerator<RawTable, void> {
  const { file, log, wanted, piece, probe } = input;
  const findsTitles = options.header && options.skipLines === undefined;
  const text = readText(input, options.encoding);
  let blocks = text;
  let body = piece?.rows && new Body(piece.header, { ...piece.rows }, log);
  if (body === undefined) {
    blocks = findsTitles ? joinOpening(text, wanted) : skipLines(text, options.skipLines ?? 0);
  } else {
    yield toColumns(body.header, { records: [], lines: new Float64Array(0) }, []);
  }
  const wholeRows = readWholeRows(blocks, file, piece?.rows?.separator ?? options.separator);
  const widthOf = (): number | undefined => body?.header.names.length;
  for await (const rows of input.isLargeFile ? scanAhead(wholeRows, widthOf) : wholeRows) {
    const scanned = body?.scan(rows);
    if (scanned !== undefined) {
      yield scanned;
      continue;
    }
    const block = parseRows(rows);
    let start = 0;
    if (body === undefined) {
      const { records, lines } = block;
      start = findsTitles ? findHeaderRow(records) : records.findIndex((row) => !isEmptyRow(row));
      if (start < 0) {
        continue;
      }
      const at = { file, line: itemAt(lines, start) };
      reportTitles(records.slice(0, start), { ...at, key: "skipLines" }, log);
      const first = itemAt(records, start);
      const written = options.columns ?? (options.header ? first : first.map(() => ""));
      const isRenamed = options.header && options.columns !== undefined;
      const replacedNames = isRenamed ? first.map((cell) => cell.trim()) : undefined;
      const header = { file, names: columnNames(written, at), replacedNames };
      const named = options.header
        ? written.findLastIndex((name) => name.trim() !== "") + 1
        : written.length;
      const headerLines = options.header ? 1 + countLineEnds(first.join(" ")) : 0;
      const layout = { firstLine: at.line + headerLines, separator: rows.separator, named };
      if (probe !== undefined) {
        probe.rows = layout;
      }
      body = new Body(header, layout, log);
      start += options.header ? 1 : 0;
      yield toColumns(header, block, []);
    }
    yield* body.batches(block, start);
  }
}

async function* skipLines(
  blocks: AsyncIterable<TextBlock>,
  count: number,
): AsyncGenerator<TextBlock, void> {
  for await (const { text, firstLine } of blocks) {
    const lineEnd = /\r\n?|\n|$/g;
    let start = 0;
    let line = firstLine;
    for (; line <= count && start < text.length; line++) {
      lineEnd.exec(text);
      start = lineEnd.lastIndex;
    }
    if (start < text.length) {
      yield { text: text.slice(start), firstLine: line };
    }
  }
}

/** The rows below the header. */
class Body {
  constructor(
    readonly header: Header,
    private readonly layout: RowLayout,
    private readonly log: DataLog,
  ) {}

  /** Undefined if the rows need a closer look. */
  scan(rows: RowsToScan): RawTable | undefined {
    const batch = rows.text.length < SHORTEST_SCANNED ? undefined : scanRows(this.header, rows);
    if (batch !== undefined) {
      this.layout.rowWidth ??= this.header.names.length;
    }
    return batch;
  }

  /** Ends a batch at each ragged row, so that the rows before it go on even if it fails the run. */
  *batches(block: Records, start: number): Generator<RawTable, void> {
    const { header } = this;
    let rows: number[] = [];
    for (let row = start; row < block.records.length; row++) {
      const record = itemAt(block.records, row);
      if (header.names.length > 1 && isEmptyRow(record)) {
        this.#noteEmptyRow(record, itemAt(block.lines, row));
      } else if (this.#fits(record)) {
        rows.push(row);
      } else {
        if (rows.length > 0) {
          yield toColumns(header, block, rows);
          rows = [];
        }
        this.#rejectRagged(record, itemAt(block.lines, row));
      }
    }
    if (rows.length > 0) {
      yield toColumns(header, block, rows);
    }
  }

  /** A separator may end the header alone, or every row alone. In a lone row it may hide a shift. */
  #fits(record: readonly string[]): boolean {
    const width = this.header.names.length;
    const isPadded =
      record.length > width ? isEmptyRow(record.slice(width)) : record.length >= this.layout.named;
    this.layout.rowWidth ??= isPadded ? record.length : width;
    return record.length === width || (isPadded && record.length === this.layout.rowWidth);
  }

  #noteEmptyRow(record: readonly string[], line: number): void {
    const { file } = this.header;
    this.log.tally("empty-rows", file, record.length > 1 ? 1 : 0, (count) => {
      return `${escapeControls(file)}: passed over ${counted(count, "row")} of empty cells, the first on line ${line}`;
    });
  }

  #rejectRagged(cells: readonly string[], line: number): void {
    const { file, names } = this.header;
    let hint = "Give it one cell for each column, and quote any cell that holds the separator.";
    if (names.length === 1) {
      hint =
        "Quote any cell that holds the separator. If there is a title above the header, set the format's skipLines.";
    } else if (cells.length === 1) {
      hint = `If it is a note and not data, remove it. Otherwise give it one cell for each column.`;
    }
    const message = `this row has ${counted(cells.length, "cell")}, ${names.length} expected`;
    this.log.reject({ code: "ragged-row", at: { file, line }, message, hint, cells });
  }
}

function toColumns(header: Header, block: Records, rows: readonly number[]): RawTable {
  return {
    ...header,
    rowCount: rows.length,
    cells: header.names.map((_, column) => rows.map((row) => block.records[row]?.[column] ?? "")),
    lines: new Float64Array(rows.map((row) => itemAt(block.lines, row))),
  };
}
