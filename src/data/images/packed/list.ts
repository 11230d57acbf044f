import { setImmediate } from "node:timers/promises";
import { itemAt, range } from "../../../support/lists.js";
import { ByteSink } from "../byte-sink.js";
import { ImageFitter, isSameShape } from "../fit.js";
import {
  bytesPerImage,
  type ImageContext,
  type ImageLayout,
  type ImageList,
  type LoadedImages,
  type Picture,
} from "../types.js";
import type { PackedFile } from "./file.js";

const IMAGES_BETWEEN_PAUSES = 1024;

/** The images of several files, one file after the other. */
export function packedList(files: readonly PackedFile[], context: ImageContext): ImageList {
  const ids = files.flatMap(({ path, count }) => range(count).map((index) => `${path}#${index}`));
  const labels = files.flatMap((file) => file.labels ?? []);
  const { shape } = itemAt(files, 0);

  function pictureAt(index: number): Picture {
    let within = index;
    for (const file of files) {
      if (within < file.count) {
        return { ...file.shape, pixels: file.pixelsAt(within) };
      }
      within -= file.count;
    }
    throw new RangeError(`no image at ${index} in a list of ${ids.length}`);
  }

  async function load(indices: ArrayLike<number>, layout: ImageLayout): Promise<LoadedImages> {
    const loaded = Int32Array.from(indices);
    const fitter = new ImageFitter(layout);
    const sink = new ByteSink(context.memoryLimit, loaded.length * bytesPerImage(layout));
    for (const [position, index] of loaded.entries()) {
      if (position % IMAGES_BETWEEN_PAUSES === 0) {
        // Lets signals and the display have their turn.
        await setImmediate();
        context.signal?.throwIfAborted();
      }
      sink.append(fitter.fit(pictureAt(index)));
    }
    return { pixels: sink.finish(), loaded };
  }

  return {
    count: ids.length,
    ids,
    labels: labels.length === ids.length ? labels : undefined,
    nativeShape: files.every((file) => isSameShape(file.shape, shape)) ? shape : undefined,
    load,
  };
}
