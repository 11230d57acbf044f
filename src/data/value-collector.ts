import { valueAt } from "../support/lists.js";
import type { Table } from "./table.js";

/** Gathers one number per row from a column: its value, or for text, a number per spelling. */
export class ValueCollector {
  /** The number of each text, in order of first appearance. */
  readonly labels = new Map<string, number>();
  readonly #values: Float64Array;
  #count = 0;

  constructor(
    private readonly column: string,
    mostRows: number,
  ) {
    this.#values = new Float64Array(mostRows);
  }

  /** NaN stands for a missing value. */
  get values(): Float64Array {
    return this.#values.subarray(0, this.#count);
  }

  add(table: Table, rows: readonly number[]): void {
    const column = valueAt(table, this.column);
    for (const row of rows) {
      const value = column[row] ?? Number.NaN;
      if (typeof value === "string" && !this.labels.has(value)) {
        this.labels.set(value, this.labels.size);
      }
      this.#values[this.#count++] = typeof value === "string" ? valueAt(this.labels, value) : value;
    }
  }
}

/** 0 for the first value and its equals, 1 for the next that differs, and so on. */
export function numberInOrder(values: Float64Array): Int32Array {
  const numbers = new Map<number, number>();
  const numbered = new Int32Array(values.length);
  for (let row = 0; row < values.length; row++) {
    const value = values[row] ?? Number.NaN;
    let number = numbers.get(value);
    if (number === undefined) {
      number = numbers.size;
      numbers.set(value, number);
    }
    numbered[row] = number;
  }
  return numbered;
}
