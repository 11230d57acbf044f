// Clips as a list of images, each of which has several frames.

import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readDataFile, remoteFilesFor } from "../../support/data-files.js";
import { itemAt } from "../../support/lists.js";
import { mapAhead } from "../../support/map-ahead.js";
import { ByteSink } from "../images/byte-sink.js";
import { expandPaths, type OpenImages } from "../images/open.js";
import { type ImageFilesOptions, keepUserError, uploadNamed } from "../images/picture-list.js";
import { listLabelled } from "../images/picture-source.js";
import { bytesPerImage, type ImageList } from "../images/types.js";
import { decodeClip, requireFfmpeg } from "./ffmpeg.js";
import { CLIP_FILES } from "./files.js";
import type { FrameSelection } from "./options.js";

/** Each ffmpeg has threads of its own. */
const CLIPS_UNDER_WAY = 3;

export function clipOpener(frames: FrameSelection): OpenImages {
  return async (source, log, context = {}) => {
    const items = await expandPaths(source.path);
    const labelled = await listLabelled(items, { ...source, type: CLIP_FILES }, log, context);
    await requireFfmpeg(context.signal);
    const load = loader(labelled.ids, frames, context);
    return { ...labelled, noun: "clip", count: labelled.ids.length, load };
  };
}

/** Clips without labels. Nothing is read before `load`. */
export function clipFiles(
  ids: readonly string[],
  frames: FrameSelection,
  options: ImageFilesOptions = {},
): ImageList {
  const load: ImageList["load"] = async (...request) => {
    await requireFfmpeg(options.signal);
    return loader(ids, frames, options)(...request);
  };
  return { noun: "clip", count: ids.length, ids, load };
}

/** ffmpeg must seek in most containers, so it cannot take them from a pipe. */
async function throughFile(
  content: Uint8Array,
  decode: (path: string) => Promise<Uint8Array>,
): Promise<Uint8Array> {
  const folder = await mkdtemp(join(tmpdir(), "lathe-clip-"));
  try {
    await writeFile(join(folder, "clip"), content);
    return await decode(join(folder, "clip"));
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

function loader(
  paths: readonly string[],
  frames: FrameSelection,
  { signal, memoryLimit, uploads, placeOf }: ImageFilesOptions,
): ImageList["load"] {
  return async (indices, layout, log) => {
    const decode = (path: string): Promise<Uint8Array> =>
      decodeClip(path, { ...frames, ...layout }, { signal });
    const read = async (name: string): Promise<Uint8Array> => {
      if (uploads !== undefined) {
        return throughFile(uploadNamed(uploads, name), decode);
      }
      return remoteFilesFor(name) ? throughFile(await readDataFile(name), decode) : decode(name);
    };
    const outcomes = mapAhead(Array.from(indices), CLIPS_UNDER_WAY, async (index) => {
      const decoding = read(itemAt(paths, index));
      return { rowCount: 1, index, result: await decoding.catch(keepUserError) };
    });
    // A batch among many is not a pass, and whoever asks for batches reports on them.
    const isPass = indices.length > paths.length / 2;
    const meter = isPass ? log.meter?.begin("clips", { totalRows: indices.length }) : undefined;
    const sink = new ByteSink(memoryLimit, indices.length * frames.count * bytesPerImage(layout));
    const loaded: number[] = [];
    const offsets = [0];
    for await (const { index, result } of meter?.count(outcomes) ?? outcomes) {
      if (result instanceof Uint8Array) {
        sink.append(result);
        loaded.push(index);
        offsets.push(itemAt(offsets, -1) + result.length / bytesPerImage(layout));
      } else {
        const { code, reason: message, hint } = result;
        log.reject({ code, message, hint, at: placeOf?.(index) ?? { file: itemAt(paths, index) } });
      }
    }
    const pixels = sink.finish();
    return { pixels, loaded: Int32Array.from(loaded), offsets: Int32Array.from(offsets) };
  };
}
