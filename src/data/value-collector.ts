import { valueAt } from "../support/lists.js";
import type { Merging } from "./passes.js";
import type { Table } from "./table.js";

interface SavedValues {
  readonly values: Float64Array;
  readonly labels: readonly string[];
}

/** Gathers one number per row from a column: its value, or for text, a number per spelling. */
export class ValueCollector implements Merging<SavedValues> {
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

  add(table: Table, rows: Int32Array): void {
    const column = valueAt(table, this.column);
    const values = this.#values.subarray(this.#count);
    this.#count += rows.length;
    if (column instanceof Float64Array) {
      for (let index = 0; index < rows.length; index++) {
        values[index] = column[rows[index] ?? 0] ?? Number.NaN;
      }
      return;
    }
    for (let index = 0; index < rows.length; index++) {
      const text = column[rows[index] ?? 0] ?? null;
      values[index] = text === null ? Number.NaN : (this.labels.get(text) ?? this.#addLabel(text));
    }
  }

  save(): SavedValues {
    return { values: this.values, labels: [...this.labels.keys()] };
  }

  merge({ values, labels }: SavedValues): void {
    const numbers = labels.map((text) => this.labels.get(text) ?? this.#addLabel(text));
    const own = labels.length === 0 ? values : values.map((label) => numbers[label] ?? Number.NaN);
    this.#values.set(own, this.#count);
    this.#count += values.length;
  }

  #addLabel(text: string): number {
    this.labels.set(text, this.labels.size);
    return this.labels.size - 1;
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
