import { escapeControls } from "../../../support/errors.js";
import { itemAt } from "../../../support/lists.js";
import { counted } from "../../log.js";
import { LONGEST_SOURCE_SIDE } from "../fit.js";
import type { OpenImagesContext } from "../open.js";
import type { ImageFormat } from "../options.js";
import type { ImageList } from "../types.js";
import { readCifar } from "./cifar.js";
import { badFile, type PackedFile, readWhole } from "./file.js";
import { findIdxLabels, readIdxImages } from "./idx.js";
import { decodeLabels } from "./labels.js";
import { packedList } from "./list.js";
import { readNpyImages } from "./npy.js";

interface PackedSource {
  readonly format: Exclude<ImageFormat, "images">;
  readonly paths: readonly string[];
  readonly labelPaths: readonly string[];
}

export async function openPacked(
  { format, paths, labelPaths }: PackedSource,
  context: OpenImagesContext,
): Promise<ImageList> {
  const expected = format === "cifar" ? 1 : paths.length;
  if (labelPaths.length > 0 && labelPaths.length !== expected) {
    throw badFile(
      itemAt(labelPaths, 0),
      `expected ${counted(expected, "file")} as labels, found ${labelPaths.length}`,
      "Give one file of class names for cifar, and otherwise one file of labels for each path.",
    );
  }
  const files: PackedFile[] = [];
  for (const [index, path] of paths.entries()) {
    const file =
      format === "cifar"
        ? await readCifar(path, labelPaths[0], context)
        : await readWithLabels(format, path, labelPaths[index], context);
    checkSizes(file);
    files.push(file);
  }
  return packedList(files, context);
}

async function readWithLabels(
  format: "idx" | "npy",
  path: string,
  givenLabels: string | undefined,
  context: OpenImagesContext,
): Promise<PackedFile> {
  const bytes = await readWhole(path, context);
  const file = format === "idx" ? readIdxImages(bytes, path) : readNpyImages(bytes, path);
  const labelPath = givenLabels ?? (context.findLabels ? await findIdxLabels(path) : undefined);
  if (labelPath === undefined) {
    return file;
  }
  const labels = decodeLabels(await readWhole(labelPath, context), labelPath);
  if (labels.length !== file.count) {
    const images = `${escapeControls(path)} has ${counted(file.count, "image")}`;
    const message = `it has ${counted(labels.length, "label")}, and ${images}`;
    throw badFile(labelPath, message, "Give the labels that belong to these images.");
  }
  return { ...file, labels };
}

function checkSizes({ path, count, shape: { height, width } }: PackedFile): void {
  if (count * height * width === 0 || Math.max(height, width) > LONGEST_SOURCE_SIDE) {
    throw badFile(
      path,
      `it holds ${counted(count, "image")} of ${width} x ${height}`,
      `Give at least one image, with sides from 1 to ${LONGEST_SOURCE_SIDE}.`,
    );
  }
}
