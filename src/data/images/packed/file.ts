// What the formats that hold many images in one file have in common.

import { UserError } from "../../../support/errors.js";
import { readBytes } from "../../readers/bytes.js";
import { ByteSink } from "../byte-sink.js";
import type { ImageContext, ImageShape } from "../types.js";

export interface PackedFile {
  readonly path: string;
  readonly count: number;
  readonly shape: ImageShape;
  readonly labels?: readonly string[] | undefined;
  pixelsAt(index: number): Uint8Array;
}

/** Steps between neighbours along each axis, in elements. */
export interface Strides {
  readonly row: number;
  readonly column: number;
  readonly channel: number;
}

/** A whole file, after any gzip. */
export async function readWhole(path: string, context: ImageContext): Promise<Uint8Array> {
  const sink = new ByteSink(context.memoryLimit);
  for await (const chunk of readBytes({ path, signal: context.signal })) {
    sink.append(chunk);
  }
  return sink.finish();
}

/** One image from elements in any order, such as a plane for each colour. */
export function gatherPixels(
  elements: Uint8Array,
  { height, width, channels }: ImageShape,
  strides: Strides,
): Uint8Array {
  const pixels = new Uint8Array(height * width * channels);
  let next = 0;
  for (let row = 0; row < height; row += 1) {
    for (let column = 0; column < width; column += 1) {
      const start = row * strides.row + column * strides.column;
      for (let channel = 0; channel < channels; channel += 1) {
        pixels[next++] = elements[start + channel * strides.channel] ?? 0;
      }
    }
  }
  return pixels;
}

export function badFile(file: string, message: string, hint: string): UserError {
  return new UserError({ code: "bad-image-file", at: { file }, message, hint });
}
