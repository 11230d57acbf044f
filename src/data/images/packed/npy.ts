import { isFloat } from "../../../engine/dtype.js";
import { decodeNpy } from "../../../ndarray/files/npy.js";
import { denseStrides } from "../../../ndarray/layout.js";
import type { StridedArray } from "../../../ops/leaves.js";
import { itemAt } from "../../../support/lists.js";
import { badFile, gatherPixels, type PackedFile } from "./file.js";

const WHITE = 255;

interface Axes {
  readonly row: number;
  readonly column: number;
  readonly channel?: number;
}

function axesOf(shape: readonly number[], path: string): Axes {
  const holdsChannels = (axis: number): boolean => shape[axis] === 1 || shape[axis] === 3;
  // [height, width, 3] is far more likely one colour image than many that are 3 wide.
  if (shape.length === 3 && shape[2] !== 3) {
    return { row: 1, column: 2 };
  }
  if (shape.length === 4 && holdsChannels(3)) {
    return { row: 1, column: 2, channel: 3 };
  }
  if (shape.length === 4 && holdsChannels(1)) {
    return { channel: 1, row: 2, column: 3 };
  }
  throw badFile(
    path,
    `expected [images, height, width] with 1 or 3 channels, found [${shape.join(", ")}]`,
    "Reshape it to [images, height, width, channels], even for a single image.",
  );
}

/** The type sets the scale. Guessing it from the values would let one image change another. */
function toBytes({ data, dtype }: StridedArray, path: string): Uint8Array {
  if (dtype === "uint8") {
    return data as Uint8Array;
  }
  const white = isFloat(dtype) || dtype === "bool" ? 1 : WHITE;
  const bytes = new Uint8Array(data.length);
  for (let index = 0; index < data.length; index += 1) {
    const value = Number(data[index]);
    if (!(value >= 0 && value <= white)) {
      throw badFile(
        path,
        `pixels of the type ${dtype} must lie from 0 to ${white}, and one is ${value}`,
        "Save floats from 0 to 1 or integers from 0 to 255, and let the normalizer scale them.",
      );
    }
    bytes[index] = Math.round((value * WHITE) / white);
  }
  return bytes;
}

export function readNpyImages(bytes: Uint8Array, path: string): PackedFile {
  const array = decodeNpy(bytes, { file: path });
  const { row, column, channel } = axesOf(array.shape, path);
  const elements = toBytes(array, path);
  const steps = array.strides ?? denseStrides(array.shape, "C");
  const shape = {
    height: itemAt(array.shape, row),
    width: itemAt(array.shape, column),
    channels: channel === undefined ? 1 : itemAt(array.shape, channel),
  };
  const strides = {
    row: itemAt(steps, row),
    column: itemAt(steps, column),
    channel: channel === undefined ? 0 : itemAt(steps, channel),
  };
  const pixelsAt = (index: number): Uint8Array =>
    gatherPixels(elements.subarray(index * itemAt(steps, 0)), shape, strides);
  return { path, count: itemAt(array.shape, 0), shape, pixelsAt };
}
