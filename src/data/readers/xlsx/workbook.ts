// A workbook's sheets as text, and the choice among them.

import readWorkbook from "read-excel-file/node";
import { escapeControls, quote, UserError } from "../../../support/errors.js";
import { suggestName } from "../../../support/suggest.js";
import { matchNames } from "../../column-names.js";
import { isAmbiguousNumber } from "../../schema/spellings.js";
import type { ReaderInput } from "../reader.js";
import { SAMPLE_ROWS } from "../separator.js";
import { isEmptyRow } from "../titles.js";
import { checkedWorkbook, notAWorkbook } from "./unpack.js";

interface Sheet {
  readonly name: string;
  readonly rows: readonly (readonly string[])[];
  /** Some cell is text such as "1.234", where the dot need not be a decimal point. */
  readonly hasAmbiguousText: boolean;
}

/** Excel's day 0, on which a time without a date falls. */
const DAY_ZERO = /^(1899-12-30|1904-01-01)T/;

/** The rows start at A1. Undefined if the workbook has no cells. */
export async function openSheet(
  input: ReaderInput,
  choice: string | number | undefined,
): Promise<Sheet | undefined> {
  const zip = await checkedWorkbook(input);
  if (zip === undefined) {
    return undefined;
  }
  const settings = { trim: false, parseNumber: readNumber };
  const read = await readWorkbook(zip, settings).catch((error: unknown) => {
    throw notAWorkbook(input.file, error instanceof Error ? error.message : String(error), error);
  });
  const sheets = read.map(({ sheet, data }) => {
    const hasAmbiguousText = data.some((row) => row.some(isAmbiguousText));
    return { name: sheet, rows: data.map((row) => row.map(cellText)), hasAmbiguousText };
  });
  return namedSheet(sheets, choice, input) ?? likeliestSheet(sheets, input);
}

/** Excel stores 39.1 as 39.100000000000001. Whole numbers keep every digit. */
function readNumber(stored: string): number | bigint {
  return /^-?\d{16,}$/.test(stored) ? BigInt(stored) : Number(stored);
}

function isAmbiguousText(value: unknown): boolean {
  return typeof value === "string" && isAmbiguousNumber(value.trim());
}

function cellText(value: unknown): string {
  if (!(value instanceof Date)) {
    return String(value ?? "");
  }
  if (Number.isNaN(value.getTime())) {
    return "#NUM!";
  }
  // A fraction of a day is inexact, and the library rounds it down.
  const time = value.getTime();
  const isJustShort = (time + 1) % 1000 === 0;
  const iso = new Date(isJustShort ? time + 1 : time).toISOString().replace(/(\.000)?Z$/, "");
  return DAY_ZERO.test(iso) ? iso.replace(DAY_ZERO, "") : iso.replace("T00:00:00", "");
}

function namedSheet(
  sheets: readonly Sheet[],
  choice: string | number | undefined,
  { file, wanted }: ReaderInput,
): Sheet | undefined {
  const byName = sheets.find(({ name }) => name === String(choice));
  const sheet = byName ?? (typeof choice === "number" ? sheets[choice - 1] : undefined);
  // A file for a trained model need not have the training file's sheets.
  if (sheet !== undefined || choice === undefined || wanted !== undefined) {
    return sheet;
  }
  throw new UserError({
    code: "sheet-not-found",
    at: { file },
    message: `there is no sheet ${quote(String(choice))}`,
    hint: suggestName(
      String(choice),
      sheets.map(({ name }) => name),
    ),
  });
}

function namesAll(row: readonly string[], wanted: readonly string[]): boolean {
  const names = new Set(matchNames(row, wanted));
  return wanted.every((name) => names.has(name));
}

function likeliestSheet(sheets: readonly Sheet[], input: ReaderInput): Sheet | undefined {
  const { file, log, wanted } = input;
  const filled = sheets.filter(({ rows }) => !rows.every(isEmptyRow));
  const hasWanted = ({ rows }: Sheet): boolean =>
    wanted !== undefined && rows.slice(0, SAMPLE_ROWS).some((row) => namesAll(row, wanted));
  const isTable = ({ rows }: Sheet): boolean =>
    rows.filter((row) => row.filter((cell) => cell !== "").length > 1).length > 1;
  const sheet = filled.find(hasWanted) ?? filled.find(isTable) ?? filled[0];
  if (sheet !== undefined && filled.length > 1) {
    const others = filled.filter((other) => other !== sheet).map(({ name }) => quote(name));
    log.warn({
      code: "several-sheets",
      message: `${escapeControls(file)}: read the sheet ${quote(sheet.name)} and not ${others.join(", ")}; the format's sheet chooses another`,
    });
  }
  return sheet;
}
