// The form of `Nd4j.write`: two DataBuffers, the shape information and then the values.

import type { StridedArray } from "../../../ops/leaves.js";
import { type Place, quote } from "../../../support/errors.js";
import { ByteReader } from "../byte-reader.js";
import { ELEMENT_TYPES, encodeElements } from "../elements.js";
import type { DenseArray, SingleFormat } from "../format.js";
import { GZIP, gzipValues, readValues, type StoredValues } from "./compression.js";
import {
  encodeBuffer,
  encodeBufferHeader,
  encodeLongs,
  encodeText,
  readBufferHeader,
  readText,
  startsWithBuffer,
} from "./data-buffer.js";
import { type Layout, parseShapeInfo, shapeInfoOf } from "./shape-info.js";
import {
  COMPRESSED,
  elementTypeOf,
  readTypeName,
  TYPE_NAMES,
  TYPE_ORDER,
  typeInFlags,
} from "./types.js";

function readShapeInfo(reader: ByteReader): number[] {
  const { length, typeName } = readBufferHeader(reader);
  if (typeName !== "INT" && typeName !== "LONG") {
    throw reader.damaged(`its shape information has the type ${quote(typeName)}`);
  }
  const info = reader.elements(elementTypeOf(typeName, reader), length);
  return Array.from<number | bigint, number>(info, Number);
}

function readValuesHeader(reader: ByteReader): StoredValues {
  const { length, typeName } = readBufferHeader(reader);
  if (typeName !== COMPRESSED) {
    return { type: elementTypeOf(typeName, reader), count: length };
  }
  const compression = { algorithm: readText(reader), compressedLength: reader.int64() };
  // The unpacked length in bytes, which the count and the type also give.
  reader.int64();
  const count = reader.int64();
  return { type: elementTypeOf(readTypeName(reader), reader), count, compression };
}

function readHeader(reader: ByteReader): Layout & StoredValues {
  const info = readShapeInfo(reader);
  const layout = parseShapeInfo(info, reader);
  // `Nd4j.empty()` is written without a second buffer.
  if (info[0] === 0 && layout.count === 0) {
    return { ...layout, type: typeInFlags(info[1] ?? 0, reader) };
  }
  const values = readValuesHeader(reader);
  if (values.count !== layout.count) {
    throw reader.damaged(`it has ${values.count} values for the shape [${layout.shape}]`);
  }
  return { ...layout, ...values };
}

/** Leaves the reader just after the array. */
export function readStreamArray(reader: ByteReader): StridedArray {
  const header = readHeader(reader);
  const { shape, strides, type } = header;
  return { data: readValues(reader, header), dtype: ELEMENT_TYPES[type].dtype, shape, strides };
}

function encodeCompressedBuffer(array: DenseArray): Buffer {
  const packed = gzipValues(array);
  const ordinal = TYPE_ORDER.indexOf(TYPE_NAMES[array.dtype]);
  return Buffer.concat([
    encodeBufferHeader({ length: packed.length, typeName: COMPRESSED }),
    encodeText(GZIP),
    encodeLongs(packed.length, array.data.byteLength, array.data.length),
    encodeElements(Int32Array.of(ordinal), "big"),
    packed,
  ]);
}

export function encodeStreamArray(array: DenseArray, compress = false): Buffer {
  const values = compress ? encodeCompressedBuffer(array) : encodeBuffer(array.data, array.dtype);
  return Buffer.concat([encodeBuffer(shapeInfoOf(array), "int64"), values]);
}

function open(bytes: Uint8Array, at: Place): ByteReader {
  return new ByteReader(bytes, "big", "ND4J", at);
}

export const nd4jStream: SingleFormat = {
  name: "nd4j",
  extension: ".bin",
  holds: "one",
  loadOptions: [],
  saveOptions: ["compress"],
  recognizes: startsWithBuffer,

  decode(bytes, at) {
    const reader = open(bytes, at);
    const array = readStreamArray(reader);
    reader.finish();
    return array;
  },

  encode: (array, _, { compress }) => encodeStreamArray(array, compress),
  decodeHeader: (start, at) => readHeader(open(start, at)),
};
