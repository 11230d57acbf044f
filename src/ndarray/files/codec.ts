// NDArrays to the bytes of any format, and back.

import { byteSize } from "../../engine/dtype.js";
import type { StridedArray } from "../../ops/leaves.js";
import { type Place, quote, UserError } from "../../support/errors.js";
import { itemAt, valueAt } from "../../support/lists.js";
import { NDArray } from "../ndarray.js";
import type { ArrayFormat, DenseArray, LoadArrayOptions, SaveArrayOptions } from "./format.js";
import { formatToLoad, formatToSave } from "./formats.js";

/** What NumPy calls an array that was saved without a name. */
const DEFAULT_NAME = "arr_0";
/** Node reads no larger file in one piece. */
export const LARGEST_FILE = 2 ** 31 - 1;

export function checkFileSize(bytes: number, at: Place): void {
  if (bytes > LARGEST_FILE) {
    throw new UserError({
      code: "file-too-large",
      at,
      message: `an array file, and the values in it, must take under 2 GiB, not ${bytes} bytes`,
      hint: "Split the data over several files.",
    });
  }
}

function checkArray(array: unknown, subject: string, at: Place): NDArray {
  if (!(array instanceof NDArray)) {
    throw new UserError({
      code: "not-an-array",
      at,
      message: `${subject} is not an NDArray`,
      hint: "Pass one NDArray to saveArray, or an object of them to saveArrays or saveDataSet.",
    });
  }
  return array;
}

/** Copies only if the elements do not lie in row-major order already. */
function toDense(array: NDArray): DenseArray {
  const { data, dtype, shape, offset, size } = array.isContiguous() ? array : array.copy();
  return { dtype, shape, data: data.subarray(offset, offset + size) };
}

function encodeAs(
  format: ArrayFormat,
  arrays: ReadonlyMap<string, NDArray>,
  at: Place,
  options: SaveArrayOptions,
): Uint8Array {
  let valueBytes = 0;
  for (const { size, dtype } of arrays.values()) {
    valueBytes += size * byteSize(dtype);
  }
  checkFileSize(valueBytes, at);
  // An array that goes by two names stays one object, which ND4J's data sets record.
  const dense = new Map([...new Set(arrays.values())].map((array) => [array, toDense(array)]));
  const named = new Map([...arrays].map(([name, array]) => [name, valueAt(dense, array)]));
  const bytes =
    format.holds === "one"
      ? format.encode(valueAt(named, DEFAULT_NAME), at, options)
      : format.encode(named, at, options);
  checkFileSize(bytes.length, at);
  return bytes;
}

export function encodeOne(array: NDArray, at: Place, options: SaveArrayOptions): Uint8Array {
  const arrays = new Map([[DEFAULT_NAME, checkArray(array, "the value to save", at)]]);
  return encodeAs(formatToSave("one", at, options), arrays, at, options);
}

export function encodeNamed(
  arrays: Readonly<Record<string, NDArray>>,
  at: Place,
  options: SaveArrayOptions,
): Uint8Array {
  const format = formatToSave("named", at, options);
  if (format.holds === "one") {
    throw new UserError({
      code: "one-array-only",
      at,
      message: `the format ${format.name} holds one array, without a name`,
      hint: "Save as .npz or .safetensors, or use saveArray.",
    });
  }
  const named = new Map<string, NDArray>();
  for (const [name, array] of arrays instanceof Map ? arrays : Object.entries(arrays)) {
    named.set(name, checkArray(array, quote(name), at));
  }
  return encodeAs(format, named, at, options);
}

export function decodeNamed(
  bytes: Uint8Array,
  at: Place,
  options: LoadArrayOptions,
): Record<string, NDArray> {
  const format = formatToLoad(bytes, at, options);
  const arrays: ReadonlyMap<string, StridedArray> =
    format.holds === "one"
      ? new Map([[DEFAULT_NAME, format.decode(bytes, at, options)]])
      : format.decode(bytes, at, options);
  const wrapped = new Map([...arrays.values()].map((array) => [array, new NDArray(array)]));
  return Object.fromEntries([...arrays].map(([name, array]) => [name, valueAt(wrapped, array)]));
}

export function decodeOne(bytes: Uint8Array, at: Place, options: LoadArrayOptions): NDArray {
  const arrays = Object.values(decodeNamed(bytes, at, options));
  if (arrays.length !== 1) {
    throw new UserError({
      code: "not-one-array",
      at,
      message: `it holds ${arrays.length} arrays, not one`,
      hint: "Use loadArrays or loadDataSet.",
    });
  }
  return itemAt(arrays, 0);
}
