// NumPy's format: a magic string, a version, a Python dictionary as text, then the elements.

import type { StridedArray } from "../../ops/leaves.js";
import { type Place, quote, UserError } from "../../support/errors.js";
import { denseStrides } from "../layout.js";
import { ByteReader } from "./byte-reader.js";
import {
  type ByteOrder,
  ELEMENT_TYPES,
  type ElementType,
  encodeElements,
  type TypeNames,
  typeNamed,
} from "./elements.js";
import type { ArrayHeader, DenseArray, SingleFormat } from "./format.js";
import { unsupportedType } from "./problems.js";

const MAGIC = Buffer.from("\x93NUMPY", "latin1");
const NEWEST_VERSION = 3;
const ALIGNMENT = 64;
/** NumPy's own limit when it reads. */
const LONGEST_HEADER = 10_000;

const TYPE_CODES: TypeNames = {
  bool: "b1",
  uint8: "u1",
  int8: "i1",
  uint16: "u2",
  int16: "i2",
  uint32: "u4",
  int32: "i4",
  uint64: "u8",
  int64: "i8",
  float16: "f2",
  float32: "f4",
  float64: "f8",
};

interface NpyHeader extends ArrayHeader {
  readonly count: number;
  readonly order: ByteOrder;
  readonly isColumnMajor: boolean;
}

function readHeaderText(reader: ByteReader): string {
  if (!reader.take(MAGIC.length).equals(MAGIC)) {
    throw reader.damaged("it does not start with NumPy's mark");
  }
  const major = reader.unsigned(1);
  const minor = reader.unsigned(1);
  if (major < 1 || major > NEWEST_VERSION || minor !== 0) {
    throw new UserError({
      code: "unsupported-version",
      at: reader.at,
      message: `this is version ${major}.${minor} of .npy, and Lathe reads 1.0 to ${NEWEST_VERSION}.0`,
      hint: "Save it again with numpy.save.",
    });
  }
  const length = reader.unsigned(major === 1 ? 2 : 4);
  if (length > LONGEST_HEADER) {
    throw reader.damaged(`its header claims ${length} bytes`);
  }
  return reader.take(length).toString(major === NEWEST_VERSION ? "utf8" : "latin1");
}

function elementType(descriptor: string, at: Place): ElementType {
  const code = descriptor.replace(/^[<>|=]/, "");
  if (code.startsWith("O")) {
    throw new UserError({
      code: "unsupported-dtype",
      at,
      message: "the array holds pickled Python objects, which can run code when they are loaded",
      hint: "In Python, convert it to numbers with astype, and save it again.",
    });
  }
  const type = typeNamed(TYPE_CODES, code);
  if (type === undefined) {
    throw unsupportedType("the array", descriptor, at);
  }
  return type;
}

function readHeader(reader: ByteReader): NpyHeader {
  const text = readHeaderText(reader);
  const fields = /["']descr["']\s*:\s*(\[.*\])/.exec(text)?.[1];
  if (fields !== undefined) {
    throw unsupportedType("the array", fields, reader.at);
  }
  const descriptor = /["']descr["']\s*:\s*["']([^"']*)["']/.exec(text)?.[1];
  const fortranOrder = /["']fortran_order["']\s*:\s*(True|False)\b/.exec(text)?.[1];
  // Python 2 wrote an L after a long integer.
  const sizes = /["']shape["']\s*:\s*\(\s*((?:\d+L?\s*,\s*)*(?:\d+L?\s*)?)\)/.exec(text)?.[1];
  if (descriptor === undefined || fortranOrder === undefined || sizes === undefined) {
    throw reader.damaged(`its header ${quote(text.trim())} lacks a type, an order or a shape`);
  }
  const shape = (sizes.match(/\d+/g) ?? []).map(Number);
  return {
    shape,
    count: reader.countOf(shape),
    type: elementType(descriptor, reader.at),
    order: descriptor.startsWith(">") ? "big" : "little",
    isColumnMajor: fortranOrder === "True",
  };
}

function open(bytes: Uint8Array, at: Place): ByteReader {
  return new ByteReader(bytes, "little", ".npy", at);
}

export function decodeNpy(bytes: Uint8Array, at: Place): StridedArray {
  const reader = open(bytes, at);
  const { shape, count, type, order, isColumnMajor } = readHeader(reader);
  const data = reader.elements(type, count, order);
  reader.finish();
  const array = { data, shape, dtype: ELEMENT_TYPES[type].dtype };
  return isColumnMajor ? { ...array, strides: denseStrides(shape, "F") } : array;
}

/** From a file's first bytes: its header, and the offset of its first element. */
export function locateNpyElements(start: Uint8Array, at: Place): NpyHeader & { offset: number } {
  const reader = open(start, at);
  const header = readHeader(reader);
  return { ...header, offset: start.length - reader.remaining };
}

export function encodeNpy({ data, dtype, shape }: DenseArray): Uint8Array {
  return Buffer.concat([encodeNpyHeader(dtype, shape), encodeElements(data, "little")]);
}

/** All that precedes the elements, padded to `leastBytes` if it is shorter. */
export function encodeNpyHeader(
  dtype: DenseArray["dtype"],
  shape: readonly number[],
  leastBytes = 0,
): Uint8Array {
  const descriptor = `${TYPE_CODES[dtype]?.endsWith("1") ? "|" : "<"}${TYPE_CODES[dtype]}`;
  const tuple = shape.length === 1 ? `(${shape[0]},)` : `(${shape.join(", ")})`;
  const dictionary = `{'descr': '${descriptor}', 'fortran_order': False, 'shape': ${tuple}, }`;

  const preamble = Buffer.concat([MAGIC, Buffer.of(1, 0), Buffer.alloc(2)]);
  const bytes = Math.max(preamble.length + dictionary.length + 1, leastBytes);
  const bodyStart = Math.ceil(bytes / ALIGNMENT) * ALIGNMENT;
  const headerLength = bodyStart - preamble.length;
  preamble.writeUInt16LE(headerLength, preamble.length - 2);
  const header = Buffer.from(`${dictionary.padEnd(headerLength - 1)}\n`);
  return Buffer.concat([preamble, header]);
}

export const npy: SingleFormat = {
  name: "npy",
  extension: ".npy",
  holds: "one",
  loadOptions: [],
  saveOptions: [],
  recognizes: (start) => start.subarray(0, MAGIC.length).equals(MAGIC),
  decode: decodeNpy,
  encode: encodeNpy,
  decodeHeader: (start, at) => readHeader(open(start, at)),
};
