// ND4J's element types, by name, by ordinal and as bits of the shape information.

import type { ByteReader } from "../byte-reader.js";
import { type ElementType, typeNamed } from "../elements.js";
import { unsupportedType } from "../problems.js";

export const COMPRESSED = "COMPRESSED";

export const TYPE_NAMES: Readonly<Record<ElementType, string>> = {
  bool: "BOOL",
  uint8: "UBYTE",
  int8: "BYTE",
  uint16: "UINT16",
  int16: "SHORT",
  uint32: "UINT32",
  int32: "INT",
  uint64: "UINT64",
  int64: "LONG",
  float16: "HALF",
  bfloat16: "BFLOAT16",
  float32: "FLOAT",
  float64: "DOUBLE",
};

/** The order of ND4J's `DataType` enum. */
export const TYPE_ORDER: readonly string[] = [
  "DOUBLE",
  "FLOAT",
  "HALF",
  "LONG",
  "INT",
  "SHORT",
  "UBYTE",
  "BYTE",
  "BOOL",
  "UTF8",
  COMPRESSED,
  "BFLOAT16",
  "UINT16",
  "UINT32",
  "UINT64",
];

const UNSIGNED_BIT = 1 << 23;

export const TYPE_BITS: Readonly<Record<ElementType, number>> = {
  bfloat16: 1 << 11,
  float16: 1 << 12,
  float32: 1 << 13,
  float64: 1 << 14,
  int8: 1 << 15,
  uint8: (1 << 15) | UNSIGNED_BIT,
  int16: 1 << 16,
  uint16: (1 << 16) | UNSIGNED_BIT,
  int32: 1 << 17,
  uint32: (1 << 17) | UNSIGNED_BIT,
  int64: 1 << 18,
  uint64: (1 << 18) | UNSIGNED_BIT,
  bool: 1 << 19,
};

const TYPE_MASK = Object.values(TYPE_BITS).reduce((mask, bits) => mask | bits);

/** The type that the flags of the shape information name. */
export function typeInFlags(flags: number, reader: ByteReader): ElementType {
  const types = Object.keys(TYPE_BITS) as ElementType[];
  const type = types.find((candidate) => TYPE_BITS[candidate] === (flags & TYPE_MASK));
  if (type === undefined) {
    throw reader.damaged(`the flags ${flags} name no numeric type`);
  }
  return type;
}

export function elementTypeOf(name: string, reader: ByteReader): ElementType {
  const type = typeNamed(TYPE_NAMES, name);
  if (type === undefined) {
    throw unsupportedType("the array", name, reader.at);
  }
  return type;
}

/** Reads a type that is stored as its ordinal. */
export function readTypeName(reader: ByteReader): string {
  const ordinal = reader.unsigned(4);
  const name = TYPE_ORDER[ordinal];
  if (name === undefined) {
    throw reader.damaged(`ND4J has no element type with the number ${ordinal}`);
  }
  return name;
}
