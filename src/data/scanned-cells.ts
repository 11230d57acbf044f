// Cells as the engine's scanner found them. They become strings only when something asks for that.

import { itemAt } from "../support/lists.js";

/** As in native/algorithms/scan_rows.h. A form below LONG_FORM is a count of decimals. */
export const LONG_FORM = 15;
const FORM_BITS = 5;

/** A batch of cells, each a plain number such as -12.5 or else a word. It can be serialized. */
export interface ScannedCells {
  readonly text: string;
  readonly rowCount: number;
  /** [columns, rows]. NaN for a word. */
  readonly numbers: Float64Array;
  /** [columns, rows]. A number's place in the text and its form, or `~index` of a word. */
  readonly codes: Int32Array;
  /** The distinct words of each column. After rows are selected, some may occur no more. */
  readonly words: readonly (readonly string[])[];
}

export interface ScannedColumn extends Pick<ScannedCells, "text" | "numbers" | "codes"> {
  readonly words: readonly string[];
}

type Cells = readonly (readonly string[])[];

// Code that builds other cells from these gets plain strings, so the two can never disagree.
const scans = new WeakMap<Cells, ScannedCells>();

/** An ordinary list of columns to its users. A column's strings are made when it is first read. */
export function lazyCells(scanned: ScannedCells): Cells {
  const made = new Array<readonly string[] | undefined>(scanned.words.length).fill(undefined);
  const cells = new Proxy(made, {
    get(target, key, receiver): unknown {
      const column = typeof key === "string" ? Number(key) : Number.NaN;
      if (Number.isInteger(column) && column >= 0 && column < made.length) {
        made[column] ??= stringsOf(columnOf(scanned, column));
      }
      return Reflect.get(target, key, receiver);
    },
  }) as Cells;
  scans.set(cells, scanned);
  return cells;
}

export function scanOf(cells: Cells): ScannedCells | undefined {
  return scans.get(cells);
}

export function columnOf(scanned: ScannedCells, column: number): ScannedColumn {
  const start = column * scanned.rowCount;
  const end = start + scanned.rowCount;
  return {
    text: scanned.text,
    numbers: scanned.numbers.subarray(start, end),
    codes: scanned.codes.subarray(start, end),
    words: itemAt(scanned.words, column),
  };
}

export function formOf(code: number): number {
  return code & ((1 << FORM_BITS) - 1);
}

/** V8 copies shorter substrings. A longer one would keep the whole block of text alive. */
const SHORTEST_SLICE = 13;

export function detached(slice: string): string {
  return slice.length < SHORTEST_SLICE ? slice : ` ${slice}`.slice(1);
}

const IN_NUMBER = new Uint8Array(128);
for (const character of "0123456789.eE+-") {
  IN_NUMBER[character.charCodeAt(0)] = 1;
}

/** The cell as it was written. */
export function textAt({ text, codes, words }: ScannedColumn, row: number): string {
  const code = codes[row] ?? -1;
  if (code < 0) {
    return words[~code] ?? "";
  }
  const start = code >> FORM_BITS;
  let end = start + 1;
  while (end < text.length && IN_NUMBER[text.charCodeAt(end)] === 1) {
    end += 1;
  }
  return detached(text.slice(start, end));
}

function stringsOf(column: ScannedColumn): string[] {
  const strings = new Array<string>(column.codes.length);
  for (let row = 0; row < strings.length; row++) {
    strings[row] = textAt(column, row);
  }
  return strings;
}

export function selectScanned(scanned: ScannedCells, rows: Int32Array): ScannedCells {
  const width = scanned.words.length;
  const numbers = new Float64Array(width * rows.length);
  const codes = new Int32Array(width * rows.length);
  const { numbers: allNumbers, codes: allCodes, rowCount } = scanned;
  for (let column = 0, cell = 0; column < width; column++) {
    for (let index = 0; index < rows.length; index++, cell++) {
      const source = column * rowCount + (rows[index] ?? 0);
      numbers[cell] = allNumbers[source] ?? Number.NaN;
      codes[cell] = allCodes[source] ?? -1;
    }
  }
  return { ...scanned, rowCount: rows.length, numbers, codes };
}
