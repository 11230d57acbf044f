import { quote, UserError } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import type { DataLog } from "../log.js";
import { readBytes } from "../readers/bytes.js";
import { readerOfPath } from "../readers/index.js";
import { listFiles } from "../source-files.js";
import { chooseDocuments, guessLabelSource, isNote, isUrl, labelOf } from "./files.js";
import { isLinkFile } from "./web/options.js";

/** A `.txt` file may be either, and counts as text. */
export function isTableFile(path: string): boolean {
  return (
    !/\.txt(\.gz)?$/i.test(path) &&
    !isLinkFile(path) &&
    !isUrl(path) &&
    readerOfPath(path) !== undefined
  );
}

export function warnOfTables(files: readonly string[], log: DataLog): void {
  const table = files.find(isTableFile);
  if (table !== undefined) {
    log.warn({
      code: "table-as-text",
      message: `${quote(table)} is read as plain text; to read one column of it, set text.column`,
    });
  }
}

/** Whether over two thirds of a folder's files are text, with at least two labels among their paths. */
export async function holdsLabelledText(folder: string): Promise<boolean> {
  try {
    const all = await listFiles({
      path: folder,
      choose: (names) => names.filter((one) => !isNote(one)),
    });
    const files = chooseDocuments(all).filter((file) => !isTableFile(file));
    const source = guessLabelSource(files);
    const labels = new Set(files.map((file) => labelOf(file, source)));
    return 3 * files.length > 2 * all.length && labels.size > 1 && (await isText(itemAt(files, 0)));
  } catch (error) {
    if (error instanceof UserError) {
      return false;
    }
    throw error;
  }
}

async function isText(path: string): Promise<boolean> {
  // UTF-16 is full of zeros, so a name that says text is believed.
  if (/\.txt$/i.test(path)) {
    return true;
  }
  for await (const chunk of readBytes({ path })) {
    return chunk.length > 0 && !chunk.includes(0);
  }
  return false;
}
