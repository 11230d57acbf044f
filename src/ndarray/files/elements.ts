// The element types of array files, and how each becomes one of the engine's without loss.

import { createArray, type DType, reinterpret, type TypedArray } from "../../engine/dtype.js";
import { bytesOf } from "../../support/bytes.js";
import { type Place, UserError } from "../../support/errors.js";

export type ByteOrder = "little" | "big";

export const ELEMENT_TYPES = {
  bool: { bytes: 1, dtype: "bool" },
  uint8: { bytes: 1, dtype: "uint8" },
  int8: { bytes: 1, dtype: "int32" },
  uint16: { bytes: 2, dtype: "int32" },
  int16: { bytes: 2, dtype: "int32" },
  uint32: { bytes: 4, dtype: "int64" },
  int32: { bytes: 4, dtype: "int32" },
  uint64: { bytes: 8, dtype: "int64" },
  int64: { bytes: 8, dtype: "int64" },
  float16: { bytes: 2, dtype: "float32" },
  bfloat16: { bytes: 2, dtype: "float32" },
  float32: { bytes: 4, dtype: "float32" },
  float64: { bytes: 8, dtype: "float64" },
} as const satisfies Record<string, { bytes: number; dtype: DType }>;

export type ElementType = keyof typeof ELEMENT_TYPES;

/** What one format calls each element type. */
export type TypeNames = Readonly<Record<DType, string> & Partial<Record<ElementType, string>>>;

export function typeNamed(names: TypeNames, name: unknown): ElementType | undefined {
  return (Object.keys(names) as ElementType[]).find((type) => names[type] === name);
}

/** The result never shares memory with `bytes`, which must hold whole elements. */
export function decodeElements(
  bytes: Uint8Array,
  type: ElementType,
  order: ByteOrder,
  at: Place,
): TypedArray {
  const { bytes: width, dtype } = ELEMENT_TYPES[type];
  // The copy also aligns the elements.
  const copy = new Uint8Array(bytes);
  if (order === "big") {
    swapBytes(copy, width);
  }
  switch (type) {
    case "bool":
      return copy.map((byte) => (byte === 0 ? 0 : 1));
    case "int8":
      return new Int32Array(new Int8Array(copy.buffer));
    case "uint16":
      return new Int32Array(new Uint16Array(copy.buffer));
    case "int16":
      return new Int32Array(new Int16Array(copy.buffer));
    case "uint32":
      return widen(new Uint32Array(copy.buffer), dtype, BigInt);
    case "uint64":
      return toSigned(new BigInt64Array(copy.buffer), at);
    case "float16":
      return widen(new Uint16Array(copy.buffer), dtype, halfValue);
    case "bfloat16":
      // The upper half of a float32.
      return reinterpret(
        widen(new Uint16Array(copy.buffer), "int32", (bits) => bits << 16),
        dtype,
      );
    default:
      return reinterpret(copy, dtype);
  }
}

/** Little-endian bytes share the array's memory. */
export function encodeElements(data: TypedArray, order: ByteOrder): Uint8Array {
  const bytes = bytesOf(data);
  if (order === "little") {
    return bytes;
  }
  const swapped = bytes.slice();
  swapBytes(swapped, data.BYTES_PER_ELEMENT);
  return swapped;
}

function swapBytes(bytes: Uint8Array, width: number): void {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (width === 2) {
    buffer.swap16();
  } else if (width === 4) {
    buffer.swap32();
  } else if (width === 8) {
    buffer.swap64();
  }
}

function widen(
  stored: Uint16Array | Uint32Array,
  dtype: DType,
  convert: (value: number) => number | bigint,
): TypedArray {
  const widened = createArray(dtype, stored.length);
  stored.forEach((value, index) => {
    widened[index] = convert(value);
  });
  return widened;
}

/** IEEE 754 binary16: a sign, 5 bits of exponent and 10 of fraction. */
function halfValue(bits: number): number {
  const sign = bits >> 15 === 0 ? 1 : -1;
  const exponent = (bits >> 10) & 0x1f;
  const fraction = (bits & 0x3ff) / 0x400;
  if (exponent === 0x1f) {
    return fraction === 0 ? sign * Number.POSITIVE_INFINITY : Number.NaN;
  }
  return exponent === 0 ? sign * fraction * 2 ** -14 : sign * (1 + fraction) * 2 ** (exponent - 15);
}

function toSigned(values: BigInt64Array, at: Place): BigInt64Array {
  const index = values.findIndex((value) => value < 0n);
  const wrapped = values[index];
  if (wrapped !== undefined) {
    throw new UserError({
      code: "value-out-of-range",
      at,
      message: `element ${index} is ${BigInt.asUintN(64, wrapped)}, which int64 cannot hold`,
      hint: "Save the array as float64 if it may be rounded, or split each value in two.",
    });
  }
  return values;
}
