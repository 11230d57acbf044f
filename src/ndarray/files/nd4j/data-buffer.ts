// ND4J's DataBuffer as Java's DataOutputStream writes it: mode, length, type, big-endian values.

import type { DType, TypedArray } from "../../../engine/dtype.js";
import { quote } from "../../../support/errors.js";
import type { ByteReader } from "../byte-reader.js";
import { encodeElements } from "../elements.js";
import { TYPE_NAMES } from "./types.js";

const CURRENT_MODE = "MIXED_DATA_TYPES";
/** The older modes store a length in 32 bits. */
const SHORT_LENGTH_MODES = ["DIRECT", "HEAP", "JAVACPP"];
const MODES = [...SHORT_LENGTH_MODES, "LONG_SHAPE", CURRENT_MODE];

export interface BufferHeader {
  readonly length: number;
  readonly typeName: string;
}

export function readText(reader: ByteReader): string {
  return reader.take(reader.unsigned(2)).toString();
}

export function encodeText(text: string): Buffer {
  const length = Buffer.alloc(2);
  length.writeUInt16BE(text.length);
  return Buffer.concat([length, Buffer.from(text)]);
}

export function encodeLongs(...values: readonly number[]): Uint8Array {
  return encodeElements(BigInt64Array.from(values, BigInt), "big");
}

export function startsWithBuffer(start: Buffer): boolean {
  return MODES.map(encodeText).some((mark) => start.subarray(0, mark.length).equals(mark));
}

export function readBufferHeader(reader: ByteReader): BufferHeader {
  const mode = readText(reader);
  if (!MODES.includes(mode)) {
    throw reader.damaged(`a buffer starts with ${quote(mode)}, not with an allocation mode`);
  }
  const length = SHORT_LENGTH_MODES.includes(mode) ? reader.unsigned(4) : reader.int64();
  return { length, typeName: readText(reader) };
}

export function encodeBufferHeader({ length, typeName }: BufferHeader): Buffer {
  return Buffer.concat([encodeText(CURRENT_MODE), encodeLongs(length), encodeText(typeName)]);
}

export function encodeBuffer(data: TypedArray, dtype: DType): Buffer {
  const header = encodeBufferHeader({ length: data.length, typeName: TYPE_NAMES[dtype] });
  return Buffer.concat([header, encodeElements(data, "big")]);
}
