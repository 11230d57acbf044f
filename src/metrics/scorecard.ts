import type { Bootstrap } from "./findings.js";
import { NumberList } from "./number-list.js";
import type { Outcomes } from "./outcomes.js";

/** The rows that depend on each other, and so are resampled together. */
export interface Units {
  readonly kind: Bootstrap["unit"];
  /** A number for each row, equal within a unit. Absent if each row stands alone. */
  readonly ids?: ArrayLike<number> | undefined;
}

/** One evaluation, row by row. */
export interface Scorecard {
  readonly outcomes: Outcomes;
  readonly ledger: Ledger;
  readonly units: Units;
}

interface RowPlace {
  /** A file, or the key of a series. */
  readonly file?: string | undefined;
  readonly line?: number | undefined;
}

/** Where each scored row came from, and its cells in some columns. */
export class Ledger {
  readonly cells: ReadonlyMap<string, string[]>;
  readonly #files: string[] = [];
  readonly #fileIndices = new NumberList();
  readonly #lines = new NumberList();
  readonly #parts = new NumberList();

  constructor(readonly kept: readonly string[] = []) {
    this.cells = new Map(kept.map((column) => [column, []]));
  }

  /** `part` tells apart the rows of one place, such as the steps of a series. */
  add({ file = "", line = 0 }: RowPlace, part = 0): void {
    if (this.#files.at(-1) !== file) {
      this.#files.push(file);
    }
    this.#fileIndices.push(this.#files.length - 1);
    this.#lines.push(line);
    this.#parts.push(part);
  }

  /** The same for one row of the data, whichever model scored it. */
  placeKeys(): (row: number) => string {
    const [indices, lines, parts] = [
      this.#fileIndices.values,
      this.#lines.values,
      this.#parts.values,
    ];
    return (row) =>
      placeKey({ file: this.#files[indices[row] ?? 0], line: lines[row] }, parts[row]);
  }
}

export function placeKey({ file = "", line = 0 }: RowPlace, part = 0): string {
  return `${line} ${part} ${file}`;
}
