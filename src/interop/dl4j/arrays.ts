import type { ByteReader } from "../../ndarray/files/byte-reader.js";
import { readStreamArray } from "../../ndarray/files/nd4j/stream.js";

/** The next array, which holds a row of numbers of any type. */
export function readVector(reader: ByteReader): Float32Array {
  const { data, shape } = readStreamArray(reader);
  if (shape.filter((size) => size > 1).length > 1) {
    throw reader.damaged(`it holds an array of the shape [${shape.join(", ")}] in place of a row`);
  }
  return data instanceof Float32Array ? data : Float32Array.from<number | bigint>(data, Number);
}
