// What a Doc2Vec model calls its training documents. A name holds none of their text, and no
// absolute path.

import { sep } from "node:path";
import * as z from "zod";
import { loadVersioned } from "../../data/stored.js";
import type { SavedModel } from "../../model/zip.js";
import { range } from "../../support/lists.js";
import type { ExampleBatch } from "../kinds/kind.js";

const VERSION = 1;

const storedNames = z.strictObject({ version: z.literal(VERSION), documents: z.array(z.string()) });

const URL_START = /^https?:\/\//i;

/** The path from the folder that all share, and the line unless each file is one document. */
export function storeDocumentNames({ count, originOf }: ExampleBatch): z.infer<typeof storedNames> {
  const origins = range(count).map(originOf);
  const files = new Set(origins.map(({ file = "" }) => file));
  const shared = sharedFolder([...files].filter((file) => !URL_START.test(file)));
  const documents = origins.map(({ file = "", line = 1 }) => {
    if (files.size === 1) {
      return String(line);
    }
    const name = URL_START.test(file) ? file : file.slice(shared.length);
    return files.size === count ? name : `${name}:${line}`;
  });
  return { version: VERSION, documents };
}

export function loadDocumentNames({ decision, file }: SavedModel): string[] {
  const format = { schema: storedNames, version: VERSION };
  return loadVersioned(format, decision, file, ({ documents }) => documents);
}

function sharedFolder(files: readonly string[]): string {
  const parentOf = (path: string): string => path.slice(0, path.slice(0, -1).lastIndexOf(sep) + 1);
  let folder = parentOf(files[0] ?? "");
  for (const file of files) {
    while (!file.startsWith(folder)) {
      folder = parentOf(folder);
    }
  }
  return folder;
}
