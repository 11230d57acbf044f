// Labels the pictures of a source, and tells of the files that are passed over.

import { basename } from "node:path";
import { escapeControls, quote, UserError } from "../../support/errors.js";
import { blankMatch, faultOfPattern, Pattern } from "../../support/pattern.js";
import { counted, type DataLog } from "../log.js";
import { refuseRepeats } from "../source-files.js";
import {
  type FileType,
  type FoundFiles,
  type FoundPicture,
  findFiles,
  PICTURE_FILES,
  type SourceItem,
} from "./find-pictures.js";
import type { ImageSourceOptions } from "./options.js";
import { imageFiles } from "./picture-list.js";
import type { ImageContext, ImageList } from "./types.js";

const SPLIT_NAME = /^(train(ing)?|test(ing)?|val(id(ation)?)?)$/i;

type Labelled = Pick<ImageList, "ids" | "labels" | "whyUnlabelled">;

export async function openPictures(
  items: readonly SourceItem[],
  source: ImageSourceOptions,
  log: DataLog,
  context: ImageContext,
): Promise<ImageList> {
  const labelled = await listLabelled(items, { ...source, type: PICTURE_FILES }, log, context);
  return { ...imageFiles(labelled.ids, { ...context, maxPixels: source.maxPixels }), ...labelled };
}

export async function listLabelled(
  items: readonly SourceItem[],
  { path, pattern, type }: ImageSourceOptions & { readonly type: FileType },
  log: DataLog,
  context: ImageContext,
): Promise<Labelled> {
  const file = [path].flat().join(", ");
  const found = await findFiles(items, type, context.signal);
  if (found.pictures.length === 0) {
    throw new UserError({
      code: "no-images",
      at: { file },
      message: `there is no ${type.noun} here, among ${counted(found.others.length, "visible file")}`,
      hint: type.hint,
    });
  }
  refuseRepeats(found.pictures.map((picture) => picture.path));
  tellOfPassedOver(found, type, log);
  return pattern === undefined
    ? labelByFolder(found.pictures, file, log)
    : labelByName(found.pictures, compilePattern(pattern, file), log);
}

export function tellOfPassedOver(
  { hidden, others, emptyFolders }: FoundFiles,
  type: FileType,
  log: DataLog,
): void {
  const kinds = [
    { code: "hidden-files", paths: hidden, noun: "hidden item", reason: "" },
    { code: "not-images", paths: others, noun: "file", reason: ` other than ${type.formats}` },
    {
      code: "empty-folders",
      paths: emptyFolders,
      noun: "folder",
      reason: ` without a ${type.noun}`,
    },
  ];
  for (const { code, paths, noun, reason } of kinds) {
    const [first] = paths;
    if (first !== undefined) {
      const example = `${paths.length === 1 ? ":" : ", such as"} ${escapeControls(first)}`;
      log.warn({ code, message: `passed over ${counted(paths.length, noun)}${reason}${example}` });
    }
  }
}

/** macOS spells an accent in a file's name as two characters, where other systems use one. */
function labelOf(name: string): string {
  return name.normalize("NFC");
}

function labelByFolder(pictures: readonly FoundPicture[], file: string, log: DataLog): Labelled {
  const ids = pictures.map(({ path }) => path);
  const labels: string[] = [];
  for (const { path, classFolder } of pictures) {
    if (classFolder === undefined) {
      return { ids, whyUnlabelled: `${escapeControls(path)} is not in a class folder` };
    }
    labels.push(labelOf(classFolder));
  }
  const classes = [...new Set(labels)];
  if (classes.every((name) => SPLIT_NAME.test(name))) {
    const names = classes.map(quote).join(", ");
    log.warn({
      code: "split-folders",
      message: `${escapeControls(file)}: the folders ${names} count as classes; if they are splits, give the path of one`,
    });
  }
  return { ids, labels };
}

function labelByName(pictures: readonly FoundPicture[], pattern: Pattern, log: DataLog): Labelled {
  const ids: string[] = [];
  const labels: string[] = [];
  for (const { path } of pictures) {
    const label = pattern.match(labelOf(basename(path)))?.[1];
    if (label) {
      ids.push(path);
      labels.push(label);
    } else {
      log.reject({
        code: "no-label",
        at: { file: path },
        message: `the pattern ${quote(pattern.source)} finds no label in this name`,
        hint: "Correct the pattern, or rename the file.",
      });
    }
  }
  return { ids, labels };
}

function compilePattern(pattern: string, file: string): Pattern {
  const badPattern = (reason: string): UserError =>
    new UserError({
      code: "bad-pattern",
      at: { file },
      message: `the pattern ${quote(pattern)} ${reason}`,
      hint: 'Put brackets around the label: "^([a-z]+)_" finds cat in cat_01.jpg.',
    });
  const fault = faultOfPattern(pattern, "");
  if (fault !== undefined) {
    throw badPattern(`is not a regular expression (${fault})`);
  }
  if (blankMatch(pattern)?.length === 1) {
    throw badPattern("has no group");
  }
  return new Pattern(pattern, "", { place: () => ({ file }) });
}
