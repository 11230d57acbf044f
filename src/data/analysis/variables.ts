import { valueAt } from "../../support/lists.js";
import type { Column } from "../table.js";
import type { ColumnProfile } from "./column-profile.js";
import type { TargetAnalysis } from "./types.js";

/** Beyond this, a table of two columns' categories would take too much memory and say little. */
const MOST_CATEGORIES = 1000;

/** A counted column, in the form in which measures take it. */
export class Variable {
  readonly name: string;
  readonly kind: TargetAnalysis["kind"];
  readonly #unit: number;
  readonly #codes: ReadonlyMap<string | number, number>;

  constructor(profile: ColumnProfile, holdsClasses = false) {
    this.name = profile.field.name;
    this.kind = kindOf(profile, holdsClasses);
    // Numbered before any row is seen, so that every partition numbers them alike.
    const categories = this.kind === "category" ? [...profile.values.values()] : [];
    this.#codes = new Map(categories.map((category, code) => [category, code]));
    // Dividing by a power of two loses no digits, and keeps squares from overflowing or vanishing.
    const largest = Math.max(-profile.moments.least, profile.moments.most);
    this.#unit = largest > 0 ? 2 ** Math.floor(Math.log2(largest) - 1) : 1;
  }

  encode(column: Column): Float64Array {
    if (this.kind === "number" && column instanceof Float64Array) {
      return column.map((value) => value / this.#unit);
    }
    const encoded = new Float64Array(column.length).fill(Number.NaN);
    for (const [row, value] of this.kind === "category" ? column.entries() : []) {
      if (value !== null && !Number.isNaN(value)) {
        encoded[row] = valueAt(this.#codes, value);
      }
    }
    return encoded;
  }
}

function kindOf(profile: ColumnProfile, holdsClasses: boolean): Variable["kind"] {
  if (profile.isQuantity && !holdsClasses) {
    return "number";
  }
  const isFreeText = profile.field.type === "string" || profile.values.distinct > MOST_CATEGORIES;
  return isFreeText ? "text" : "category";
}

/** A batch of encoded columns, by name. */
export type EncodedBatch = ReadonlyMap<string, Float64Array>;
