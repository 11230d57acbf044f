/** Finds where a table starts, below the titles and notes that people and exports put above it. */

import { escapeControls, quote } from "../../support/errors.js";
import { counted, type DataLog } from "../log.js";
import { isPlainNumber } from "../schema/spellings.js";
import { commonest, SAMPLE_ROWS } from "./separator.js";
import { countLineEnds, type TextBlock } from "./text.js";

type Row = readonly string[];

/** Two cells side by side, the first of which is no label such as "Date:". */
const TWO_CELLS = /^[^#\r\n]*?[^\s:,;|#] *[,;|\t] *[^\s,;|]/m;

function filledCells(row: Row): string[] {
  return row.map((cell) => cell.trim()).filter((cell) => cell !== "");
}

export function isEmptyRow(row: Row): boolean {
  return row.every((cell) => cell.trim() === "");
}

/**
 * Joins the first blocks until they can hold a header. It waits no longer than that, so that a
 * pipe's rows go on as they arrive.
 */
export async function* joinOpening(
  blocks: AsyncIterable<TextBlock>,
  wanted: readonly string[] = [],
): AsyncGenerator<TextBlock, void> {
  let opening: string | undefined = "";
  for await (const block of blocks) {
    if (opening === undefined) {
      yield block;
      continue;
    }
    const text: string = opening + block.text;
    const words = new Set(text.toLowerCase().split(/[\r\n]+/, SAMPLE_ROWS));
    const isSoleColumn = wanted.some((name) => words.has(name.toLowerCase()));
    const isEnough = isSoleColumn || countLineEnds(text) >= SAMPLE_ROWS || TWO_CELLS.test(text);
    opening = isEnough ? undefined : text;
    if (isEnough) {
      yield { text, firstLine: 1 };
    }
  }
  if (opening !== undefined && opening !== "") {
    yield { text: opening, firstLine: 1 };
  }
}

/** The index of the header among the first rows of a table, or -1 if all are empty. */
export function findHeaderRow(rows: readonly Row[]): number {
  const first = rows.findIndex((row) => !isEmptyRow(row));
  const sample = rows.slice(first, first + SAMPLE_ROWS);
  const lowerHalf = sample.filter((row) => !isEmptyRow(row));
  lowerHalf.splice(0, Math.floor(lowerHalf.length / 2));
  const width = commonest(lowerHalf.map(({ length }) => length));
  const regular = sample.filter(({ length }) => length === width);
  const fullest = Math.max(...regular.map((row) => filledCells(row).length));
  const index = sample.findIndex((row) => !isTitle(row, width, fullest));
  const header = sample[index];
  if (index <= 0 || header?.length !== width) {
    return first;
  }
  // Under a header with few names comes data, which shows in its numbers. Years may be names.
  const hasNumbers = filledCells(header).some(
    (cell) => isPlainNumber(cell) && !/^(?:19|20)\d\d$/.test(cell),
  );
  return hasNumbers ? first : first + index;
}

function isTitle(row: Row, width: number, fullest: number): boolean {
  const filled = filledCells(row);
  const [label = ""] = filled;
  // pandas and R leave the name of their index empty.
  if (row.length === width && filled.length === width - 1 && row[0] === "" && width > 1) {
    return false;
  }
  if (filled.length < fullest && (filled.length * 2 <= fullest || label.endsWith(":"))) {
    return true;
  }
  return (
    filled.length === 0 ||
    (row.length !== width && (filled.length < Math.min(3, fullest) || label.startsWith("#")))
  );
}

/** Tells of the rows above the header. `key` is the option that says how many there are. */
export function reportTitles(
  titles: readonly Row[],
  at: { file: string; line: number; key: string },
  log: DataLog,
): void {
  const texts = titles.map((row) => filledCells(row).join(" ")).filter((text) => text !== "");
  const [first] = texts;
  if (first !== undefined) {
    log.warn({
      code: "title-rows",
      message: `${escapeControls(at.file)}: took line ${at.line} for the header and passed over ${counted(texts.length, "row")} above it, starting ${quote(first)}; if that is wrong, set the format's ${at.key}`,
    });
  }
}
