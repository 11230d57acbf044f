// Values as ASCII text that sorts as they do. No key begins another, so keys can be joined.

import { valueAt } from "../../../support/lists.js";
import type { Column, Table } from "../../table.js";
import type { SortKey } from "../options.js";

export type Value = Column[number];

/** After every value, in either direction. */
const MISSING = "~";

const bits = Buffer.alloc(8);

export function isMissing(value: Value | undefined): value is null | undefined {
  return value === null || value === undefined || Number.isNaN(value);
}

/** Numbers sort by size, and text by code point. */
export function encodeValue(value: Value | undefined, descending = false): string {
  if (isMissing(value)) {
    return MISSING;
  }
  if (typeof value === "string") {
    const bytes = Buffer.from(value);
    // The end sorts before every digit, or after every digit.
    return descending ? `t${invert(bytes).toString("hex")}z` : `t${bytes.toString("hex")}.`;
  }
  // Adding 0 turns -0 into 0.
  const number = (descending ? -value : value) + 0;
  bits.writeDoubleBE(number);
  if (number < 0) {
    invert(bits);
  }
  return `${number < 0 ? "m" : "p"}${bits.toString("hex")}`;
}

function invert(bytes: Buffer): Buffer {
  for (const [index, byte] of bytes.entries()) {
    bytes[index] = ~byte;
  }
  return bytes;
}

export function ascending(columns: readonly string[]): SortKey[] {
  return columns.map((column) => ({ column, descending: false }));
}

export function encodeKey(table: Table, keys: readonly SortKey[], row: number): string {
  const parts = keys.map(({ column, descending }) =>
    encodeValue(valueAt(table, column)[row], descending),
  );
  return parts.join("");
}

export function lacksPart(key: string): boolean {
  return key.includes(MISSING);
}
