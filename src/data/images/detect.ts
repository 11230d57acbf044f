import { factsOf } from "../../support/data-files.js";
import { UserError } from "../../support/errors.js";
import { expandPath, findFiles, PICTURE_FILES } from "./find-pictures.js";
import type { ImageFormat } from "./options.js";
import {
  CIFAR_RECORD_BYTES,
  headOf,
  isNamedAsPicture,
  startsAsIdx,
  startsAsNpy,
  startsAsPicture,
} from "./signatures.js";

/** The format of a file, by its content and then by its name. */
export async function detectFormat(path: string): Promise<ImageFormat | undefined> {
  const head = await headOf(path);
  if (startsAsPicture(head)) {
    return "images";
  }
  if (startsAsNpy(head)) {
    return "npy";
  }
  // CIFAR has no mark, and a dark first image could pass for the mark of IDX.
  if (await holdsCifarRecords(path)) {
    return "cifar";
  }
  if (startsAsIdx(head) || /idx3-ubyte(\.gz)?$/.test(path)) {
    return "idx";
  }
  return isNamedAsPicture(path) ? "images" : undefined;
}

async function holdsCifarRecords(path: string): Promise<boolean> {
  const found = path.endsWith(".bin") ? await factsOf(path) : undefined;
  const size = found?.isFile() === true ? found.size : 0;
  return size > 0 && Object.values(CIFAR_RECORD_BYTES).some((record) => size % record === 0);
}

/** Whether a file holds images, or most of the files of a folder or a glob do. */
export async function looksLikeImages(path: string): Promise<boolean> {
  if (path === "-") {
    return false;
  }
  try {
    const items = await expandPath(path);
    const [first] = items;
    const format = first && !first.isFolder ? await detectFormat(first.path) : undefined;
    if (format !== undefined && format !== "images") {
      return true;
    }
    if (first?.isNamed === true && !first.isFolder) {
      return format === "images";
    }
    const { pictures, others } = await findFiles(items, PICTURE_FILES);
    return pictures.length > 0 && pictures.length >= others.length;
  } catch (error) {
    if (error instanceof UserError) {
      return isNamedAsPicture(path);
    }
    throw error;
  }
}
