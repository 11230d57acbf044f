// A matrix as text, one row a line.

import { CsvError, parse } from "csv-parse/sync";
import { createArray, type DType } from "../../engine/dtype.js";
import { formatShape } from "../../graph/shape.js";
import { escapeControls, type Place, quote, UserError } from "../../support/errors.js";
import { formatCell, parseCell } from "./csv-cells.js";
import type { LoadArrayOptions, SingleFormat } from "./format.js";

type Row = (number | bigint)[];

function parseRow(cells: readonly string[], dtype: DType, at: Place): Row {
  return cells.map((cell, index) => {
    const value = parseCell(cell, dtype);
    if (typeof value === "object") {
      const message = `cell ${index + 1}, ${quote(cell)}, ${value.reason}`;
      throw new UserError({ code: "not-a-number", at, message, hint: value.hint });
    }
    return value;
  });
}

function parseRows(bytes: Uint8Array, at: Place, options: LoadArrayOptions): Row[] {
  const { dtype = "float64", delimiter = ",", header = false } = options;
  const rows: Row[] = [];
  try {
    parse(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), {
      bom: true,
      delimiter,
      record_delimiter: ["\r\n", "\n", "\r"],
      from: header ? 2 : 1,
      skip_empty_lines: true,
      trim: true,
      on_record(cells: string[], { lines }): null {
        rows.push(parseRow(cells, dtype, { ...at, line: lines }));
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) {
      throw error;
    }
    throw new UserError({
      code: "malformed-csv",
      at: { ...at, line: Number(error.lines) },
      message: escapeControls(error.message),
      hint: "Give every row the same number of cells, and close every quote.",
    });
  }
  return rows;
}

export const csv: SingleFormat = {
  name: "csv",
  extension: ".csv",
  holds: "one",
  loadOptions: ["dtype", "delimiter", "header"],
  saveOptions: ["delimiter"],
  recognizes: () => false,

  decode(bytes, at, options) {
    const rows = parseRows(bytes, at, options);
    const columns = rows[0]?.length;
    if (columns === undefined) {
      const hint = "Give a file with at least one row of numbers.";
      throw new UserError({ code: "no-rows", at, message: "it holds no numbers", hint });
    }
    const dtype = options.dtype ?? "float64";
    const data = createArray(dtype, rows.length * columns);
    for (const [rowIndex, row] of rows.entries()) {
      for (const [column, value] of row.entries()) {
        data[rowIndex * columns + column] = value;
      }
    }
    return { data, dtype, shape: [rows.length, columns] };
  },

  encode({ data, shape }, at, { delimiter = "," }) {
    if (shape.length > 2 || data.length === 0) {
      throw new UserError({
        code: "bad-shape",
        at,
        message: `CSV holds a matrix with at least one value, not the shape ${formatShape(shape)}`,
        hint: "Reshape the array, or save it as .npy.",
      });
    }
    const columns = shape[1] ?? 1;
    const lines: Buffer[] = [];
    for (let start = 0; start < data.length; start += columns) {
      const row: Row = [...data.subarray(start, start + columns)];
      lines.push(Buffer.from(`${row.map(formatCell).join(delimiter)}\n`));
    }
    return Buffer.concat(lines);
  },
};
