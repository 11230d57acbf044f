// The form of `BinarySerde`: rank, type, shape information, then the memory, all little-endian.

import type { Place } from "../../../support/errors.js";
import { range } from "../../../support/lists.js";
import { ByteReader } from "../byte-reader.js";
import { ELEMENT_TYPES, encodeElements } from "../elements.js";
import type { DenseArray, SingleFormat } from "../format.js";
import { GZIP, gzipValues, readValues, type StoredValues } from "./compression.js";
import {
  HIGHEST_RANK,
  type Layout,
  parseShapeInfo,
  shapeInfoLength,
  shapeInfoOf,
} from "./shape-info.js";
import { COMPRESSED, elementTypeOf, readTypeName, TYPE_NAMES, TYPE_ORDER } from "./types.js";

/** The order of ND4J's `CompressionAlgorithm` enum. */
const ALGORITHMS = ["FLOAT8", "FLOAT16", GZIP, "INT8", "INT16", "NOOP", "UNIT8", "CUSTOM"];
const LOSSLESS = 0;

/** The fields that are passed over follow from the others. */
function readDescriptor(reader: ByteReader): StoredValues {
  const _lossiness = reader.unsigned(4);
  const ordinal = reader.unsigned(4);
  const _unpackedLength = reader.int64();
  const compressedLength = reader.int64();
  const count = reader.int64();
  const _elementSize = reader.int64();
  const type = elementTypeOf(readTypeName(reader), reader);
  const algorithm = ALGORITHMS[ordinal] ?? `number ${ordinal}`;
  return { type, count, compression: { algorithm, compressedLength } };
}

function readHeader(reader: ByteReader): Layout & StoredValues {
  const rank = reader.unsigned(4);
  if (rank > HIGHEST_RANK) {
    throw reader.damaged(`it claims ${rank} axes`);
  }
  const typeName = readTypeName(reader);
  const info = range(shapeInfoLength(rank)).map(() => reader.int64());
  const layout = parseShapeInfo(info, reader);
  if (typeName !== COMPRESSED) {
    return { ...layout, type: elementTypeOf(typeName, reader) };
  }
  const values = readDescriptor(reader);
  if (values.count !== layout.count) {
    throw reader.damaged(`it has ${values.count} values for the shape [${layout.shape}]`);
  }
  return { ...layout, ...values };
}

function ints(...values: readonly number[]): Uint8Array {
  return encodeElements(Int32Array.from(values), "little");
}

function encodeCompressed(array: DenseArray): Buffer {
  const { data, dtype } = array;
  const packed = gzipValues(array);
  const sizes = [data.byteLength, packed.length, data.length, data.BYTES_PER_ELEMENT];
  return Buffer.concat([
    ints(LOSSLESS, ALGORITHMS.indexOf(GZIP)),
    encodeElements(BigInt64Array.from(sizes, BigInt), "little"),
    ints(TYPE_ORDER.indexOf(TYPE_NAMES[dtype])),
    packed,
  ]);
}

function open(bytes: Uint8Array, at: Place): ByteReader {
  return new ByteReader(bytes, "little", "ND4J BinarySerde", at);
}

export const nd4jSerde: SingleFormat = {
  name: "nd4j-serde",
  holds: "one",
  loadOptions: [],
  saveOptions: ["compress"],

  // The format has no mark, but it states the rank twice.
  recognizes(start) {
    if (start.length < 16) {
      return false;
    }
    const rank = start.readUInt32LE(0);
    const hasType = start.readUInt32LE(4) < TYPE_ORDER.length;
    return rank <= HIGHEST_RANK && hasType && start.readBigInt64LE(8) === BigInt(rank);
  },

  decode(bytes, at) {
    const reader = open(bytes, at);
    const header = readHeader(reader);
    const data = readValues(reader, header);
    reader.finish();
    const { shape, strides, type } = header;
    return { data, dtype: ELEMENT_TYPES[type].dtype, shape, strides };
  },

  encode(array, _, { compress = false }) {
    const typeName = compress ? COMPRESSED : TYPE_NAMES[array.dtype];
    return Buffer.concat([
      ints(array.shape.length, TYPE_ORDER.indexOf(typeName)),
      encodeElements(shapeInfoOf(array), "little"),
      compress ? encodeCompressed(array) : encodeElements(array.data, "little"),
    ]);
  },

  decodeHeader: (start, at) => readHeader(open(start, at)),
};
