// The two compressors of ND4J 1.0. GZIP packs a whole DataBuffer; NOOP keeps the raw memory.

import { gunzipSync, gzipSync } from "node:zlib";
import type { TypedArray } from "../../../engine/dtype.js";
import { requireMemory } from "../../../engine/memory.js";
import { quote, UserError } from "../../../support/errors.js";
import { limitExpansion } from "../../../support/expansion.js";
import { ByteReader } from "../byte-reader.js";
import { LARGEST_DEFLATE_RATIO } from "../checked-zip.js";
import { ELEMENT_TYPES, type ElementType } from "../elements.js";
import type { DenseArray } from "../format.js";
import { encodeBuffer, readBufferHeader } from "./data-buffer.js";
import { TYPE_NAMES } from "./types.js";

export const GZIP = "GZIP";
const LONGEST_BUFFER_HEADER = 64;

export interface Compression {
  readonly algorithm: string;
  readonly compressedLength: number;
}

/** What a header says about the values that follow it. */
export interface StoredValues {
  readonly type: ElementType;
  readonly count: number;
  readonly compression?: Compression;
}

export function gzipValues({ data, dtype }: DenseArray): Buffer {
  return gzipSync(encodeBuffer(data, dtype));
}

function gunzip(packed: Buffer, valueBytes: number, reader: ByteReader): Buffer {
  if (valueBytes > packed.length * LARGEST_DEFLATE_RATIO) {
    throw reader.damaged(`${packed.length} compressed bytes cannot hold ${valueBytes}`);
  }
  limitExpansion(packed.length, valueBytes, reader.at);
  requireMemory(valueBytes);
  try {
    return gunzipSync(packed, { maxOutputLength: valueBytes + LONGEST_BUFFER_HEADER });
  } catch {
    throw reader.damaged("its compressed values cannot be unpacked");
  }
}

function readGzipped(
  packed: Buffer,
  { type, count }: StoredValues,
  reader: ByteReader,
): TypedArray {
  const unpacked = gunzip(packed, count * ELEMENT_TYPES[type].bytes, reader);
  const inner = new ByteReader(unpacked, "big", reader.kind, reader.at);
  const { length, typeName } = readBufferHeader(inner);
  if (length !== count || typeName !== TYPE_NAMES[type]) {
    throw reader.damaged(`its compressed values are not ${count} of ${TYPE_NAMES[type]}`);
  }
  const data = inner.elements(type, count);
  inner.finish();
  return data;
}

export function readValues(reader: ByteReader, values: StoredValues): TypedArray {
  const { type, count, compression } = values;
  switch (compression?.algorithm) {
    case undefined:
      return reader.elements(type, count);
    case "NOOP":
      // Its compressed length is stored as 0.
      return reader.elements(type, count, "little");
    case GZIP:
      return readGzipped(reader.take(compression.compressedLength), values, reader);
    default:
      throw new UserError({
        code: "unsupported-compression",
        at: reader.at,
        message: `the array is compressed with ${quote(compression?.algorithm ?? "")}`,
        hint: "In Java, decompress it with Nd4j.getCompressor(), and save it plain or with GZIP.",
      });
  }
}
