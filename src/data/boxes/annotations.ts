// Finds and reads the annotation that goes with each picture.

import { basename, dirname, extname, relative, resolve, sep } from "node:path";
import { parse } from "yaml";
import * as z from "zod";
import { expectFiles, factsOf, readDataFile } from "../../support/data-files.js";
import { escapeControls, UserError } from "../../support/errors.js";
import { isUri, joinPath } from "../../support/uri.js";
import type { MarkedBox, Size } from "./box.js";
import { badAnnotation } from "./faults.js";
import { parseVoc } from "./voc.js";
import { parseYolo } from "./yolo.js";

const PICTURE_FOLDER = /^(images|JPEGImages)$/i;
const ANNOTATION_FOLDERS = ["labels", "Annotations", "annotations"];
const NAME_FILES = ["classes.txt", "obj.names", "data.yaml"];
/** From labels/train to the data set's own folder. */
const LEVELS_TO_NAMES = 2;

const label = z.coerce.string();
const namesInYaml = z.object({ names: z.union([z.array(label), z.record(z.string(), label)]) });

type Names = readonly string[] | undefined;

export interface AnnotationSource {
  /** The paths under which the pictures were found. */
  readonly roots: readonly string[];
  /** Folders of annotations. Without any, the usual places are tried. */
  readonly folders: readonly string[];
  /** What YOLO's class numbers stand for, whatever a file says. */
  readonly givenNames?: Names;
  /** What they stand for where no file says. */
  readonly usualNames?: Names;
}

export class Annotations {
  /** Those of a file that named the classes, once one is read. */
  foundNames: Names;
  readonly #namesByFolder = new Map<string, Names>();

  constructor(private readonly source: AnnotationSource) {}

  async read(picture: string, size: Size): Promise<{ file: string; boxes: MarkedBox[] }> {
    const file = await this.#find(picture);
    const text = await readText(file);
    const boxes = file.endsWith(".xml")
      ? parseVoc(text, file, size)
      : parseYolo(text, file, size, await this.#namesFor(dirname(file)));
    return { file, boxes };
  }

  async #find(picture: string): Promise<string> {
    const stem = basename(picture, extname(picture));
    for (const folder of this.#foldersFor(picture)) {
      const candidates = [`${stem}.xml`, `${stem}.txt`].map((name) => joinPath(folder, name));
      await expectFiles(candidates);
      for (const file of candidates) {
        if (await isFile(file)) {
          return file;
        }
      }
    }
    const { folders } = this.source;
    const place = folders.join(", ") || "its folder, or in labels or Annotations beside images";
    throw new UserError({
      code: "no-annotation",
      at: { file: picture },
      message: escapeControls(`there is no ${stem}.xml or ${stem}.txt in ${place}`),
      hint: "Name the annotations' folder in data.labels. A picture without objects needs an empty .txt.",
    });
  }

  #foldersFor(picture: string): string[] {
    const { roots, folders } = this.source;
    const own = dirname(picture);
    if (folders.length > 0) {
      const below = roots.map((root) => relative(root, own)).filter((to) => !to.startsWith(".."));
      return folders.flatMap((folder) => [...below.map((to) => joinPath(folder, to)), folder]);
    }
    const parts = own.split(sep);
    const level = parts.findLastIndex((part) => PICTURE_FOLDER.test(part));
    const parallel = level < 0 ? [] : ANNOTATION_FOLDERS.map((name) => parts.with(level, name));
    return [own, ...parallel.map((path) => path.join(sep))];
  }

  async #namesFor(folder: string): Promise<Names> {
    const { givenNames, usualNames } = this.source;
    if (givenNames !== undefined) {
      return givenNames;
    }
    if (!this.#namesByFolder.has(folder)) {
      this.#namesByFolder.set(folder, await findNames(folder));
    }
    const found = this.#namesByFolder.get(folder);
    this.foundNames ??= found;
    return found ?? usualNames;
  }
}

async function isFile(path: string): Promise<boolean> {
  return (await factsOf(path))?.isFile() === true;
}

/** The decoder drops a byte order mark. */
async function readText(file: string): Promise<string> {
  const content = await readDataFile(file);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(content);
  } catch {
    throw badAnnotation({ file }, "this is not UTF-8 text", "Save it as UTF-8.");
  }
}

async function findNames(start: string): Promise<Names> {
  for (let level = 0; level <= LEVELS_TO_NAMES; level++) {
    const folder = joinPath(isUri(start) ? start : resolve(start), "../".repeat(level));
    for (const file of NAME_FILES.map((name) => joinPath(folder, name))) {
      if (await isFile(file)) {
        const text = await readText(file);
        return file.endsWith(".yaml") ? namesOfYaml(text, file) : namesOfLines(text);
      }
    }
  }
  return undefined;
}

function namesOfLines(text: string): string[] {
  const lines = text.trimEnd().split(/\r\n|\r|\n/);
  return lines.map((line) => line.trim());
}

function namesOfYaml(text: string, file: string): string[] {
  try {
    const { names } = namesInYaml.parse(parse(text));
    const byNumber = new Map(Object.entries(names));
    return Array.from({ length: byNumber.size }, (_, index) => byNumber.get(String(index)) ?? "");
  } catch {
    const hint = "Write names: [cat, dog] there, or list them under data.classes.";
    throw badAnnotation({ file }, "this file does not name the classes", hint);
  }
}
