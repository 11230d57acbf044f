// Checks a workbook before the library, which has no limits of its own, sees it.

import { unzipSync, zipSync } from "fflate";
import { escapeControls, UserError } from "../../../support/errors.js";
import type { ReaderInput } from "../reader.js";

/** Stands in the cell of a formula that was saved without its value. */
export const UNCALCULATED = "#UNCALCULATED!";

const MIB = 1024 * 1024;
export const MOST_UNPACKED_BYTES = 400 * MIB;
/** Sheets pack to about a tenth. */
export const HIGHEST_RATIO = 200;
export const SMALL_UNPACKED_BYTES = 16 * MIB;
export const MOST_CELLS = 50_000_000;
const LEGACY_MARK = Buffer.from([0xd0, 0xcf, 0x11, 0xe0]);

const ERROR_TYPE = /(<(?:\w+:)?c [^<>]{0,200})t="e"/g;
const BARE_FORMULA =
  /<c (r="\w+")([^<>]*)><f\b[^<>]*(?:\/>|>[^<]*<\/f>)(?:<v ?\/>|<v><\/v>)?<\/c>/g;
const CELL_START = /<(?:\w+:)?c [^<>]{0,200}?\br=["']([A-Z]+)(\d+)["'][^<>]{0,200}(?<!\/)>/g;
const ROW_START = /<(?:\w+:)?row [^<>]{0,200}?\br=["'](\d+)/g;

/** The workbook's XML parts in a new, uncompressed zip. Undefined for an empty source. */
export async function checkedWorkbook({ file, bytes }: ReaderInput): Promise<Buffer | undefined> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of bytes) {
    chunks.push(chunk);
    size += chunk.length;
    if (size > MOST_UNPACKED_BYTES) {
      throw tooLarge(file, `it is larger than the limit of ${MOST_UNPACKED_BYTES / MIB} MiB`);
    }
  }
  if (size === 0) {
    return undefined;
  }
  const parts = unpack(Buffer.concat(chunks), file);
  if (!Object.keys(parts).some((name) => name.startsWith("xl/"))) {
    throw new UserError({
      code: "zip-as-data",
      at: { file },
      message: "this is a zip that holds no Excel workbook, so it cannot be read as a table",
      hint: "Unpack it, and give the file or folder inside. `lathe inspect` shows a model zip.",
    });
  }
  for (const [name, part] of Object.entries(parts)) {
    const xml = Buffer.from(part.buffer, part.byteOffset, part.length).toString("latin1");
    if (xml.includes("sheetData")) {
      refuseVastSheet(xml, file);
      parts[name] = Buffer.from(showFailedFormulas(xml), "latin1");
    }
  }
  const zip = zipSync(parts, { level: 0 });
  return Buffer.from(zip.buffer, zip.byteOffset, zip.length);
}

function unpack(zip: Buffer, file: string): Record<string, Uint8Array> {
  if (zip.subarray(0, LEGACY_MARK.length).equals(LEGACY_MARK)) {
    throw notAWorkbook(file, "it is an old .xls file, or has a password");
  }
  const ratioLimit = Math.max(SMALL_UNPACKED_BYTES, zip.length * HIGHEST_RATIO);
  const limit = Math.min(MOST_UNPACKED_BYTES, ratioLimit);
  let unpacked = 0;
  try {
    // fflate unpacks each part into a buffer of its stated size, so a false size gains nothing.
    return unzipSync(zip, {
      filter({ name, size, originalSize }) {
        const isNeeded = /\.(xml|rels)$/.test(name);
        unpacked += isNeeded ? Math.max(size, originalSize) : 0;
        if (unpacked > limit) {
          throw tooLarge(
            file,
            `it unpacks to more than the limit of ${Math.floor(limit / MIB)} MiB for a file of its size`,
          );
        }
        return isNeeded;
      },
    });
  } catch (error) {
    throw error instanceof UserError ? error : notAWorkbook(file, "it is not a whole zip", error);
  }
}

/** The library fills the whole rectangle up to the last cell. */
function refuseVastSheet(xml: string, file: string): void {
  let rows = 0;
  let columns = 0;
  let lastRow = 0;
  for (const [, letters = "", row] of xml.matchAll(CELL_START)) {
    const column = [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0);
    columns = Math.max(columns, column);
    rows = Math.max(rows, Number(row));
  }
  for (const [, row] of xml.matchAll(ROW_START)) {
    lastRow = Math.max(lastRow, Number(row));
  }
  if (rows * columns > MOST_CELLS || lastRow > 2 ** 20) {
    throw tooLarge(
      file,
      `a sheet spans ${Math.max(rows, lastRow)} rows and ${columns} columns, more than the limit of ${MOST_CELLS} cells`,
    );
  }
}

/** The library gives an empty cell for `#DIV/0!` and for a formula without a value. */
function showFailedFormulas(xml: string): string {
  return xml.replace(ERROR_TYPE, '$1t="str"').replace(BARE_FORMULA, (cell, place, rest: string) => {
    return rest.includes('t="str"') ? cell : `<c ${place} t="str"><v>${UNCALCULATED}</v></c>`;
  });
}

export function notAWorkbook(file: string, detail: string, cause?: unknown): UserError {
  return new UserError({
    code: "bad-xlsx",
    at: { file },
    message: `this cannot be read as an xlsx workbook: ${escapeControls(detail)}`,
    hint: "Save it again as .xlsx without a password, or as CSV.",
    cause,
  });
}

function tooLarge(file: string, message: string): UserError {
  const hint = "Delete stray cells far from the table, or save the sheet as CSV, which streams.";
  return new UserError({ code: "workbook-too-large", at: { file }, message, hint });
}
