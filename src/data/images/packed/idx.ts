// MNIST's format: two zeros, a type, a rank, big-endian sizes, then the elements.

import { basename, dirname } from "node:path";
import { ByteReader } from "../../../ndarray/files/byte-reader.js";
import { factsOf } from "../../../support/data-files.js";
import { range } from "../../../support/lists.js";
import { joinPath } from "../../../support/uri.js";
import { startsAsIdx } from "../signatures.js";
import { bytesPerImage } from "../types.js";
import { badFile, type PackedFile } from "./file.js";

const UNSIGNED_BYTE = 0x08;

export function decodeIdx(bytes: Uint8Array, file: string): { shape: number[]; data: Uint8Array } {
  if (!startsAsIdx(bytes)) {
    throw badFile(file, "this is not an IDX file", "Check the path and data.format.");
  }
  const reader = new ByteReader(bytes, "big", "IDX", { file });
  reader.take(2);
  if (reader.unsigned(1) !== UNSIGNED_BYTE) {
    const hint = "Save the values as unsigned bytes, or as .npy.";
    throw badFile(file, "the elements of this IDX file are not unsigned bytes", hint);
  }
  const shape = range(reader.unsigned(1)).map(() => reader.unsigned(4));
  const data = reader.take(reader.countOf(shape));
  reader.finish();
  return { shape, data };
}

export function readIdxImages(bytes: Uint8Array, path: string): PackedFile {
  const { shape: sizes, data } = decodeIdx(bytes, path);
  const [count = 0, height, width, channels = 1] = sizes;
  if (height === undefined || width === undefined || (channels !== 1 && channels !== 3)) {
    throw badFile(
      path,
      `expected [images, height, width] with 1 or 3 channels, found [${sizes.join(", ")}]`,
      "Give the file of images as path, and the file of labels as labels.",
    );
  }
  const shape = { height, width, channels };
  const size = bytesPerImage(shape);
  const pixelsAt = (index: number): Uint8Array => data.subarray(index * size, (index + 1) * size);
  return { path, count, shape, pixelsAt };
}

/** `t10k-labels-idx1-ubyte` for `t10k-images-idx3-ubyte`, gzipped or not. */
export async function findIdxLabels(path: string): Promise<string | undefined> {
  const name = basename(path).replace(/\.gz$/, "");
  const sibling = name.replace(/images([-.])idx3/, "labels$1idx1");
  for (const candidate of sibling === name ? [] : [sibling, `${sibling}.gz`]) {
    const beside = joinPath(dirname(path), candidate);
    if ((await factsOf(beside))?.isFile() === true) {
      return beside;
    }
  }
  return undefined;
}
