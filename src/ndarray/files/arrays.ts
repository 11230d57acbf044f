// The public functions that load and save arrays.

import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import type { DType } from "../../engine/dtype.js";
import { fileError, readUserFile, writeFileAtomically } from "../../support/files.js";
import type { NDArray } from "../ndarray.js";
import { checkFileSize, decodeNamed, decodeOne, encodeNamed, encodeOne } from "./codec.js";
import { ELEMENT_TYPES } from "./elements.js";
import type { ArrayFormatName, LoadArrayOptions, SaveArrayOptions } from "./format.js";
import { formatToLoad } from "./formats.js";

/** More than the longest header of any format. */
const HEADER_BYTES = 16_384;

export interface ArrayDescription {
  readonly format: ArrayFormatName;
  readonly shape: readonly number[];
  /** The type that loading gives, which may be wider than the stored one. */
  readonly dtype: DType;
}

async function readWhole(file: string): Promise<Uint8Array> {
  // Reading explains a missing file better than this would.
  const stats = await stat(file).catch(() => undefined);
  checkFileSize(stats?.size ?? 0, { file });
  return readUserFile(file);
}

async function readStart(file: string): Promise<Uint8Array> {
  try {
    return await buffer(createReadStream(file, { end: HEADER_BYTES - 1 }));
  } catch (error) {
    throw fileError(error, file, "read");
  }
}

/** The one array in a file of any format. */
export async function loadArray(file: string, options: LoadArrayOptions = {}): Promise<NDArray> {
  return decodeOne(await readWhole(file), { file }, options);
}

/** Every array in a file, by name. */
export async function loadArrays(
  file: string,
  options: LoadArrayOptions = {},
): Promise<Record<string, NDArray>> {
  return decodeNamed(await readWhole(file), { file }, options);
}

/** Replaces the file whole or not at all. */
export async function saveArray(
  file: string,
  array: NDArray,
  options: SaveArrayOptions = {},
): Promise<void> {
  await writeFileAtomically(file, encodeOne(array, { file }, options));
}

/** Replaces the file whole or not at all. */
export async function saveArrays(
  file: string,
  arrays: Readonly<Record<string, NDArray>>,
  options: SaveArrayOptions = {},
): Promise<void> {
  await writeFileAtomically(file, encodeNamed(arrays, { file }, options));
}

/** The shape and type of a file's array. Of `.npy` and ND4J arrays it reads the header alone. */
export async function describeArray(
  file: string,
  options: LoadArrayOptions = {},
): Promise<ArrayDescription> {
  const start = await readStart(file);
  const format = formatToLoad(start, { file }, options);
  if (format.holds === "one" && format.decodeHeader !== undefined) {
    const { shape, type } = format.decodeHeader(start, { file });
    return { format: format.name, shape, dtype: ELEMENT_TYPES[type].dtype };
  }
  const { shape, dtype } = await loadArray(file, options);
  return { format: format.name, shape, dtype };
}

/** What `saveArray` would write. The default format is `npy`. */
export function encodeArray(array: NDArray, options: SaveArrayOptions = {}): Uint8Array {
  return encodeOne(array, {}, { ...options, format: options.format ?? "npy" });
}

/** As `loadArray`, from memory. The result shares none with `bytes`. */
export function decodeArray(bytes: Uint8Array, options: LoadArrayOptions = {}): NDArray {
  return decodeOne(bytes, {}, options);
}
