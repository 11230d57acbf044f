import { stat } from "node:fs/promises";
import { escapeControls, type Place, quote, UserError } from "../../support/errors.js";
import { fileError, readUserFile } from "../../support/files.js";
import { itemAt } from "../../support/lists.js";
import { mapAhead } from "../../support/map-ahead.js";
import type { DataLog, RowProblem } from "../log.js";
import { ByteSink } from "./byte-sink.js";
import { decodePicture, decoderVersion, unreadablePicture } from "./decode.js";
import { ImageFitter } from "./fit.js";
import { DEFAULT_MAX_PIXELS } from "./options.js";
import { remoteDecoder } from "./remote-decoder.js";
import {
  bytesPerImage,
  type ImageContext,
  type ImageLayout,
  type ImageList,
  type LoadedImages,
  type Uploads,
} from "./types.js";

/** Enough to keep Node's four worker threads busy, while some wait for the disk. */
const PICTURES_UNDER_WAY = 6;
const LARGEST_FILE = 2 ** 31 - 1;

export interface ImageFilesOptions extends ImageContext {
  readonly maxPixels?: number | undefined;
  /** Where a table names each file, for errors. */
  readonly placeOf?: ((index: number) => Place) | undefined;
}

interface Outcome {
  readonly rowCount: number;
  readonly index: number;
  readonly result: Uint8Array | UserError;
}

/** Picture files without labels. Nothing is read before `load`. */
export function imageFiles(paths: readonly string[], options: ImageFilesOptions = {}): ImageList {
  const { signal, memoryLimit, maxPixels = DEFAULT_MAX_PIXELS, placeOf, uploads } = options;

  function problemOf(index: number, { code, reason, hint }: UserError): RowProblem {
    const path = itemAt(paths, index);
    const isNamed = placeOf !== undefined && uploads === undefined;
    const message = isNamed ? `${escapeControls(path)}: ${reason}` : reason;
    return { code, hint, message, at: placeOf?.(index) ?? { file: path } };
  }

  async function decode(indices: number[], layout: ImageLayout): Promise<AsyncIterable<Outcome>> {
    const elsewhere = uploads ? undefined : remoteDecoder.getStore();
    if (elsewhere !== undefined) {
      const wanted = indices.map((index) => itemAt(paths, index));
      return numbered(elsewhere(wanted, layout, maxPixels), indices);
    }
    const read = uploads
      ? uploadReader(uploads, layout, maxPixels)
      : await pictureReader(layout, maxPixels);
    return mapAhead(indices, PICTURES_UNDER_WAY, async (index): Promise<Outcome> => {
      const result = await read(itemAt(paths, index)).catch(keepUserError);
      return { rowCount: 1, index, result };
    });
  }

  async function load(
    indices: ArrayLike<number>,
    layout: ImageLayout,
    log: DataLog,
  ): Promise<LoadedImages> {
    const outcomes = await decode(Array.from(indices), layout);
    // A batch among many is not a pass, and whoever asks for batches reports on them.
    const isPass = indices.length > paths.length / 2;
    const meter = isPass ? log.meter?.begin("images", { totalRows: indices.length }) : undefined;
    const sink = new ByteSink(memoryLimit, indices.length * bytesPerImage(layout));
    const loaded: number[] = [];
    for await (const { index, result } of meter?.count(outcomes) ?? outcomes) {
      signal?.throwIfAborted();
      if (result instanceof UserError) {
        log.reject(problemOf(index, result));
      } else {
        sink.append(result);
        loaded.push(index);
      }
    }
    return { pixels: sink.finish(), loaded: Int32Array.from(loaded) };
  }

  return { count: paths.length, ids: paths, load };
}

async function* numbered(
  results: AsyncIterable<Outcome["result"]>,
  indices: readonly number[],
): AsyncGenerator<Outcome, void> {
  let position = 0;
  for await (const result of results) {
    yield { rowCount: 1, index: itemAt(indices, position++), result };
  }
}

export function keepUserError(error: unknown): UserError {
  if (error instanceof UserError) {
    return error;
  }
  throw error;
}

async function pictureReader(
  layout: ImageLayout,
  maxPixels: number,
): Promise<(path: string) => Promise<Uint8Array>> {
  const { height, width, channels, cropShare } = layout;
  const fit = cropShare ? `crop ${cropShare}` : layout.fit;
  const { PixelCache } = await import("./cache.js");
  const cache = new PixelCache([await decoderVersion(), height, width, channels, fit, maxPixels]);
  const fitter = new ImageFitter(layout);
  return async (path) => {
    const content = await readPictureFile(path);
    return cache.pixelsOf(content, async () => fitter.fit(await decodePicture(content, maxPixels)));
  };
}

/** Uploads pass by the cache, which would leave their pixels on disk. */
function uploadReader(
  uploads: Uploads,
  layout: ImageLayout,
  maxPixels: number,
): (name: string) => Promise<Uint8Array> {
  const fitter = new ImageFitter(layout);
  return async (name) => fitter.fit(await decodePicture(uploadNamed(uploads, name), maxPixels));
}

export function uploadNamed(uploads: Uploads, name: string): Buffer {
  const content = uploads.get(name);
  if (content === undefined) {
    throw new UserError({
      code: "not-uploaded",
      message: `no file named ${quote(name)} was uploaded`,
      hint: "Send the file itself along with the row. No path is ever read.",
    });
  }
  return Buffer.from(content.buffer, content.byteOffset, content.byteLength);
}

async function readPictureFile(path: string): Promise<Buffer> {
  const found = await stat(path).catch((error: unknown) => {
    throw fileError(error, path, "read");
  });
  // A table's cell may name a folder, or a device that never ends.
  if (!found.isFile() || found.size > LARGEST_FILE) {
    throw unreadablePicture("this is not an ordinary file of under 2 GiB");
  }
  return readUserFile(path);
}
