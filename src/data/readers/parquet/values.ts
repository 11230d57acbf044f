// Parquet's typed values as cells, with no digit lost.

import type { ParquetParsers, SchemaElement } from "hyparquet";
import { formatFloat32, formatFloat64 } from "../../writers/numbers.js";
import { DEEPEST_NESTING, List, Mapping, type Tree } from "../documents/tree.js";

type Spelling = (value: unknown) => Tree;

const NANOS_PER_SECOND = 1_000_000_000n;
const NANOS_PER_UNIT = { MILLIS: 1_000_000n, MICROS: 1000n, NANOS: 1n };
const MILLIS_PER_DAY = 86_400_000;

/** hyparquet would make Dates, which stop at milliseconds. */
export const TIME_PARSERS: Partial<ParquetParsers> = {
  timestampFromMilliseconds: (count) => isoTime(BigInt(count) * NANOS_PER_UNIT.MILLIS),
  timestampFromMicroseconds: (count) => isoTime(BigInt(count) * NANOS_PER_UNIT.MICROS),
  timestampFromNanoseconds: (count) => isoTime(BigInt(count)),
  dateFromDays: (days) => new Date(days * MILLIS_PER_DAY).toISOString().replace(/T.*/, ""),
};

function isoTime(nanos: bigint): string {
  const fraction = ((nanos % NANOS_PER_SECOND) + NANOS_PER_SECOND) % NANOS_PER_SECOND;
  const seconds = Number((nanos - fraction) / NANOS_PER_SECOND);
  const whole = new Date(seconds * 1000).toISOString().replace(".000Z", "");
  const digits = String(fraction)
    .padStart(9, "0")
    .replace(/(000)+$/, "");
  return digits === "" ? whole : `${whole}.${digits}`;
}

/** For a column at the top level. Changes the element, so that decimals arrive unrounded. */
export function takeSpelling(element: SchemaElement): Spelling {
  const { type, converted_type: converted, logical_type: logical } = element;
  let spell: Spelling = (value) => toTree(value, 0);
  if (converted === "DECIMAL" || logical?.type === "DECIMAL") {
    const scale = logical?.type === "DECIMAL" ? logical.scale : (element.scale ?? 0);
    delete element.converted_type;
    delete element.logical_type;
    spell = (value) => decimalText(value, scale);
  } else if (type === "FLOAT") {
    spell = (value) =>
      typeof value === "number" ? numberText(value, formatFloat32) : toTree(value, 0);
  } else if (isInUtc(element)) {
    spell = (value) => `${value}Z`;
  } else if (logical?.type === "TIME") {
    const unit = NANOS_PER_UNIT[logical.unit];
    spell = (value) => isoTime(BigInt(String(value)) * unit).replace(/.*T/, "");
  }
  return (value) => (value === null || value === undefined ? null : spell(value));
}

/** The older annotation has no way to say that a time is local. */
function isInUtc({ converted_type: converted, logical_type: logical }: SchemaElement): boolean {
  return logical?.type === "TIMESTAMP"
    ? logical.isAdjustedToUTC
    : converted?.startsWith("TIMESTAMP") === true;
}

function numberText(value: number, format: (value: number) => string): string | null {
  return Number.isNaN(value) ? null : format(value);
}

function decimalText(value: unknown, scale: number): string {
  const unscaled =
    value instanceof Uint8Array
      ? BigInt.asIntN(value.length * 8, BigInt(`0x0${Buffer.from(value).toString("hex")}`))
      : BigInt(String(value));
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, "0");
  const plain = scale === 0 ? digits : `${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
  return unscaled < 0n ? `-${plain}` : plain;
}

function toTree(value: unknown, depth: number): Tree {
  if (typeof value === "number") {
    return numberText(value, formatFloat64);
  }
  if (value === null || typeof value !== "object") {
    return value === null || value === undefined ? null : String(value);
  }
  if (value instanceof Uint8Array) {
    return Buffer.from(value).toString();
  }
  // One level past the limit is enough for the record to be refused.
  const entries = depth > DEEPEST_NESTING ? [] : Object.entries(value);
  const tree = Array.isArray(value) ? new List(0) : new Mapping(0);
  for (const [key, item] of entries) {
    if (tree instanceof List) {
      tree.items.push(toTree(item, depth + 1));
    } else {
      tree.entries.push([key, toTree(item, depth + 1)]);
    }
  }
  return tree;
}
