// Pictures with their own sizes and, where they are wanted, their annotations.

import type { Annotations } from "../../data/boxes/annotations.js";
import type { MarkedBox, Size } from "../../data/boxes/box.js";
import { loadSharp } from "../../data/images/decode.js";
import { findFiles, PICTURE_FILES } from "../../data/images/find-pictures.js";
import { expandPaths } from "../../data/images/open.js";
import { keepUserError } from "../../data/images/picture-list.js";
import { tellOfPassedOver } from "../../data/images/picture-source.js";
import type { ImageList, LoadedImages, Uploads } from "../../data/images/types.js";
import type { DataLog } from "../../data/log.js";
import { refuseRepeats } from "../../data/source-files.js";
import { readDataFile, remoteFilesFor } from "../../support/data-files.js";
import { quote, UserError } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import { mapAhead } from "../../support/map-ahead.js";
import { suggestName } from "../../support/suggest.js";
import { imageExamples } from "../images/examples.js";
import type { ExampleBatch } from "../kinds/kind.js";
import { selectExamples } from "../kinds/select.js";

const FILES_UNDER_WAY = 6;
const ANNOTATION_FILE = /\.(xml|txt|names|ya?ml)$/;

export interface Scene {
  readonly path: string;
  readonly size: Size;
  /** In the picture's own pixels. */
  readonly boxes: readonly MarkedBox[];
}

export interface SceneBatch extends ExampleBatch {
  readonly scenes: readonly Scene[];
}

export async function listPictures(
  paths: readonly string[],
  log: DataLog,
  signal: AbortSignal | undefined,
): Promise<string[]> {
  const found = await findFiles(await expandPaths(paths), PICTURE_FILES, signal);
  const pictures = found.pictures.map(({ path }) => path);
  if (pictures.length === 0) {
    throw new UserError({
      code: "no-images",
      at: { file: paths.join(", ") },
      message: "there is no picture here",
      hint: `Give a folder of ${PICTURE_FILES.formats} files.`,
    });
  }
  refuseRepeats(pictures);
  const others = found.others.filter((path) => !ANNOTATION_FILE.test(path));
  tellOfPassedOver({ ...found, others, emptyFolders: [] }, PICTURE_FILES, log);
  return pictures;
}

export interface SceneReading {
  readonly annotations?: Annotations | undefined;
  /** An object of any other class makes its picture a bad row. */
  readonly classes?: readonly string[] | undefined;
  readonly uploads?: Uploads | undefined;
}

/** Rejects the pictures whose annotation is missing or at fault. */
export async function describeScenes(
  list: ImageList,
  images: LoadedImages,
  reading: SceneReading,
  log: DataLog,
): Promise<SceneBatch> {
  const batch = imageExamples(list, images, {}, log);
  const outcomes = mapAhead(itemAt(batch.columns, 0).entries(), FILES_UNDER_WAY, async (entry) => {
    const [position, path] = entry;
    return { position, path, result: await readScene(path, reading).catch(keepUserError) };
  });
  const scenes: Scene[] = [];
  const usable: number[] = [];
  for await (const { position, path, result } of outcomes) {
    if (result instanceof UserError) {
      const { code, reason: message, hint, at } = result;
      log.reject({ code, message, hint, at: { file: path, ...at } });
    } else {
      scenes.push(result);
      usable.push(position);
    }
  }
  return { ...(usable.length === batch.count ? batch : selectExamples(batch, usable)), scenes };
}

async function readScene(path: string, reading: SceneReading): Promise<Scene> {
  const { annotations, classes, uploads } = reading;
  const sharp = await loadSharp();
  const picture = uploads?.get(path) ?? (remoteFilesFor(path) ? await readDataFile(path) : path);
  const header = await sharp(picture, { limitInputPixels: false }).metadata();
  const size = header.autoOrient;
  const { file, boxes = [] } = (await annotations?.read(path, size)) ?? {};
  const unknown = classes && boxes.find(({ label }) => !classes.includes(label));
  if (classes && unknown) {
    throw new UserError({
      code: "unknown-class",
      at: { file },
      message: `no training picture has an object of the class ${quote(unknown.label)}`,
      hint: suggestName(unknown.label, classes),
    });
  }
  return { path, size, boxes };
}
