// The arrays that a model predicts from, read a few rows at a time.

import { type FileHandle, open, stat } from "node:fs/promises";
import type { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import type { DenseTensor } from "../../compiler/tensor-runner.js";
import { fixedCount } from "../../graph/shape.js";
import type { StridedArray } from "../../ops/leaves.js";
import { quote, UserError } from "../../support/errors.js";
import { fileError, readUserFile } from "../../support/files.js";
import { itemAt } from "../../support/lists.js";
import { NDArray } from "../ndarray.js";
import { checkFileSize } from "./codec.js";
import { decodeElements, ELEMENT_TYPES } from "./elements.js";
import { decodeNpy, locateNpyElements, npy } from "./npy.js";
import { npz } from "./npz.js";
import { damagedFile } from "./problems.js";

/** More than the longest header. */
const HEADER_BYTES = 16_384;

export interface ArraySource {
  /** Its name in a `.npz`. */
  readonly name?: string;
  readonly shape: readonly number[];
  /** Some places on the first axis. A scalar has one. */
  read(first: number, count: number): Promise<DenseTensor>;
}

/** One array for each input: by name if the names are the inputs', and else in order. */
export async function openSources(
  paths: readonly string[],
  inputNames: readonly string[],
  stdin: Readable | undefined,
): Promise<Map<string, ArraySource>> {
  const files = paths.length === 0 && inputNames.length > 0 ? ["-"] : paths;
  const sources = (await Promise.all(files.map((file) => sourcesIn(file, stdin)))).flat();
  const named = inputNames.map((input) => sources.find(({ name }) => name === input));
  const chosen = named.includes(undefined) ? sources : named;
  const isOrdered = ({ name }: ArraySource, index: number): boolean =>
    name === undefined || name === `arr_${index}` || sources.length === 1;
  if (chosen === sources && !(sources.length === inputNames.length && sources.every(isOrdered))) {
    const given = sources.map(({ name }) => (name === undefined ? "an array" : quote(name)));
    throw new UserError({
      code: "bad-tensor",
      at: { file: files[0] },
      message: `the model takes ${inputNames.map(quote).join(", ") || "no input"}, and is given ${given.join(", ") || "none"}`,
      hint: "Give a .npz with an array of each input's name, or one .npy for each input, in order.",
    });
  }
  return new Map(inputNames.map((name, index) => [name, itemAt(chosen, index) as ArraySource]));
}

async function sourcesIn(file: string, stdin: Readable | undefined): Promise<ArraySource[]> {
  const stats = file === "-" ? undefined : await stat(file).catch(() => undefined);
  const streamed = stats?.isFile() ? await streamNpy(file, stats.size) : undefined;
  if (streamed !== undefined) {
    return [streamed];
  }
  checkFileSize(stats?.size ?? 0, { file });
  const bytes = await (file === "-" ? buffer(stdin ?? process.stdin) : readUserFile(file));
  if (npz.recognizes(bytes)) {
    return [...npz.decode(bytes, { file }, {})].map(([name, array]) => ({
      ...inMemory(array),
      name,
    }));
  }
  if (!npy.recognizes(bytes)) {
    throw new UserError({
      code: "no-pipeline",
      at: { file },
      message: "the model has no pipeline, so it takes only .npy and .npz files",
      hint: "To predict from rows or images, name it in a config as `network: { base: { model: FILE, freeze: true } }`, and train that.",
    });
  }
  return [inMemory(decodeNpy(bytes, { file }))];
}

function inMemory(array: StridedArray): ArraySource {
  const { shape, dtype } = array;
  const data = array.strides === undefined ? array.data : new NDArray(array).toTypedArray();
  const width = fixedCount(shape.slice(1));
  return {
    shape,
    async read(first, count): Promise<DenseTensor> {
      const part = data.subarray(first * width, (first + count) * width);
      return { shape: withRows(shape, count), dtype, data: part };
    },
  };
}

function withRows(shape: readonly number[], count: number): readonly number[] {
  return shape.length === 0 ? shape : shape.with(0, count);
}

async function readAt(file: string, position: number, length: number): Promise<Buffer> {
  let handle: FileHandle | undefined;
  try {
    handle = await open(file);
    const bytes = Buffer.alloc(length);
    const { bytesRead } = await handle.read(bytes, 0, length, position);
    return bytes.subarray(0, bytesRead);
  } catch (error) {
    throw fileError(error, file, "read");
  } finally {
    await handle?.close();
  }
}

/** Undefined unless the file is a row-major `.npy`, whose rows can be read as they are needed. */
async function streamNpy(file: string, size: number): Promise<ArraySource | undefined> {
  const start = await readAt(file, 0, HEADER_BYTES);
  const header = npy.recognizes(start) ? locateNpyElements(start, { file }) : undefined;
  if (header === undefined || header.isColumnMajor) {
    return undefined;
  }
  const { shape, type, order, offset } = header;
  const { bytes: elementBytes, dtype } = ELEMENT_TYPES[type];
  const requireBytes = (found: number, claimed: number): void => {
    if (found !== claimed) {
      throw damagedFile(
        ".npy",
        { file },
        `its header claims ${claimed} bytes, and ${found} follow`,
      );
    }
  };
  requireBytes(size - offset, header.count * elementBytes);
  const rowBytes = fixedCount(shape.slice(1)) * elementBytes;
  return {
    shape,
    async read(first, count): Promise<DenseTensor> {
      checkFileSize(count * rowBytes, { file });
      const bytes = await readAt(file, offset + first * rowBytes, count * rowBytes);
      requireBytes(bytes.length, count * rowBytes);
      const data = decodeElements(bytes, type, order, { file });
      return { shape: withRows(shape, count), dtype, data };
    },
  };
}
