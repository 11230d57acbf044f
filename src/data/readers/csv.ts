import * as z from "zod";
import { itemAt } from "../../support/lists.js";
import { counted, type DataLog } from "../log.js";
import type { Header, RawTable } from "../table.js";
import { columnNames } from "./header.js";
import { defineReader } from "./reader.js";
import { type Records, readRecords } from "./records.js";
import { encodingOption, readText } from "./text.js";

export const csvOptions = z.strictObject({
  separator: z
    .string()
    .regex(/^[^"\r\n]$/, "expected one character, other than a quote or a line end")
    .optional()
    .describe("The character between cells. Detected from the first row when absent."),
  encoding: encodingOption,
  header: z.boolean().default(true).describe("Whether the first row names the columns."),
  columns: z
    .array(z.string().min(1))
    .min(1)
    .optional()
    .describe("Names for the columns, in place of the header's or of column1, column2 and so on."),
});

export const csv = defineReader({
  name: "csv",
  description: "Text with one row on each line and a separator between cells.",
  extensions: [".csv"],
  options: csvOptions,

  async *read(input, options) {
    const { file, log } = input;
    let header: Header | undefined;
    const text = readText(input, options.encoding);
    for await (const block of readRecords(text, file, options.separator)) {
      let start = 0;
      if (header === undefined) {
        start = block.records.findIndex((record) => !isBlank(record));
        if (start < 0) {
          continue;
        }
        const first = itemAt(block.records, start);
        const written = options.columns ?? (options.header ? first : first.map(() => ""));
        const names = columnNames(written, { file, line: itemAt(block.lines, start) });
        const isRenamed = options.header && options.columns !== undefined;
        const replacedNames = isRenamed ? first.map((cell) => cell.trim()) : undefined;
        header = { file, names, replacedNames };
        start += options.header ? 1 : 0;
        yield toColumns(header, block, []);
      }
      yield* wellFormedRows(header, block, start, log);
    }
  },
});

function isBlank(record: readonly string[]): boolean {
  return record.length === 1 && record[0]?.trim() === "";
}

/** Ends a batch at each ragged row, so that the rows before it go on even if it fails the run. */
function* wellFormedRows(
  header: Header,
  block: Records,
  start: number,
  log: DataLog,
): Generator<RawTable, void> {
  const width = header.names.length;
  let rows: number[] = [];
  for (let row = start; row < block.records.length; row++) {
    const record = itemAt(block.records, row);
    if (record.length === width) {
      rows.push(row);
    } else if (!isBlank(record)) {
      if (rows.length > 0) {
        yield toColumns(header, block, rows);
        rows = [];
      }
      log.reject({
        code: "ragged-row",
        at: { file: header.file, line: itemAt(block.lines, row) },
        message: `this row has ${counted(record.length, "cell")}, ${width} expected`,
        hint:
          width === 1
            ? "Remove any title above the header, and quote any cell that holds the separator."
            : "Give it one cell for each column, and quote any cell that holds the separator.",
      });
    }
  }
  if (rows.length > 0) {
    yield toColumns(header, block, rows);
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
