import { clamp, scramble } from "../support/numbers.js";
import type { Column, Table } from "./table.js";

type Cell = Column[number];

interface SampledRow {
  readonly key: number;
  readonly cells: readonly Cell[];
}

const KEY_COUNT = 2 ** 32;
const MOST_CELLS = 1_000_000;
const FEWEST_ROWS = 200;

/** Fewer rows of a wide table, so that a sample's memory is bounded. */
export function rowsThatFit(wanted: number, columnCount: number): number {
  return clamp(Math.floor(MOST_CELLS / columnCount), FEWEST_ROWS, wanted);
}

/**
 * A uniform sample of a stream: the rows whose scrambled positions are least. How the stream is cut
 * into batches changes nothing.
 */
export class RowSample {
  #rows: SampledRow[] = [];
  #offered = 0;
  #keyLimit = KEY_COUNT;
  readonly #salt: number;

  constructor(
    private readonly most: number,
    seed = 0,
  ) {
    this.#salt = scramble(seed + 1);
  }

  /** Every call must give the same columns in the same order. */
  offer(columns: readonly Column[], row: number): void {
    const key = scramble((this.#offered++ + this.#salt) | 0);
    if (key >= this.#keyLimit) {
      return;
    }
    this.#rows.push({ key, cells: columns.map((column) => column[row] ?? null) });
    if (this.#rows.length > 2 * this.most) {
      this.#trim();
    }
  }

  offerAll(columns: readonly Column[], rowCount: number): void {
    for (let row = 0; row < rowCount; row++) {
      this.offer(columns, row);
    }
  }

  /** The rows of several samples together, in a scrambled order. `like` gives names and types. */
  static join(samples: readonly RowSample[], like: Table): Table {
    const rows = samples.flatMap((sample) => sample.#trim());
    rows.sort((left, right) => left.key - right.key);
    const columns = [...like].map(([name, column], index): [string, Column] => {
      const cells = rows.map((row) => row.cells[index] ?? null);
      const isNumeric = column instanceof Float64Array;
      return [name, isNumeric ? new Float64Array(cells as number[]) : (cells as (string | null)[])];
    });
    return new Map(columns);
  }

  #trim(): SampledRow[] {
    if (this.#rows.length > this.most) {
      const keys = new Uint32Array(this.#rows.map(({ key }) => key)).sort();
      this.#keyLimit = keys[this.most] ?? KEY_COUNT;
      this.#rows = this.#rows.filter(({ key }) => key < this.#keyLimit);
    }
    return this.#rows;
  }
}
