import { counted } from "../log.js";
import { isPlainNumber } from "../schema/spellings.js";
import type { CreateFormat } from "./writer.js";

const FORMULA_START = /^[=+\-@\t\r]/;
// Semicolons and tabs too, since a spreadsheet may split on them and find a formula in the rest.
const NEEDS_QUOTES = /[",;\t\r\n]/;

function describeEscapes(count: number): string {
  const cells = counted(count, "cell");
  return `put ' before ${cells} that a spreadsheet would run as a formula; --verbatim turns this off`;
}

export const csv: CreateFormat = ({ names, verbatim }, log) => {
  function text(cell: string): string {
    let safe = cell;
    if (verbatim !== true && FORMULA_START.test(cell) && !isPlainNumber(cell.replace(",", "."))) {
      safe = `'${cell}`;
      log.tally("formula-escaped", "", 1, describeEscapes);
    }
    return NEEDS_QUOTES.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
  }

  // A lone empty cell is quoted, or readers would take the row for a blank line.
  const row = (cells: readonly string[]): string => `${cells.join(",") || '""'}\n`;
  return { header: row(names.map(text)), text, notANumber: "", row };
};
