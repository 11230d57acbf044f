import { parse } from "csv-parse/sync";
import { UserError } from "../../support/errors.js";
import { countLineEnds, LONGEST_ROW_BYTES, rowTooLong, type TextBlock } from "./text.js";

/** The usual separators. The earlier one wins a tie, since commas are the commonest inside text. */
const SEPARATORS = ["\t", ";", ",", "|"];

export interface Records {
  readonly records: readonly (readonly string[])[];
  /** The line on which each record starts. */
  readonly lines: Float64Array;
}

/**
 * Splits delimited text into records. csv-parse's own stream holds a row back until the next one
 * begins, which would stall a pipe, so the text is cut between rows and each piece parsed whole.
 */
export async function* readRecords(
  blocks: AsyncIterable<TextBlock>,
  file: string,
  givenSeparator: string | undefined,
): AsyncGenerator<Records, void> {
  let separator = givenSeparator;
  let held: TextBlock = { text: "", firstLine: 1 };
  for await (const block of blocks) {
    let whole = held.text === "" ? block : { ...held, text: held.text + block.text };
    const declared = whole.firstLine === 1 ? /^"?sep=(.)"?(?:\r\n?|\n)/i.exec(whole.text) : null;
    if (declared !== null) {
      separator ??= declared[1];
      whole = { text: whole.text.slice(declared[0].length), firstLine: 2 };
    }
    separator ??= detectSeparator(whole.text);
    const end = separator === undefined ? 0 : endOfWholeRows(whole, separator, file);
    const ready = whole.text.slice(0, end);
    if (separator !== undefined && ready !== "") {
      yield parseRows({ text: ready, firstLine: whole.firstLine }, separator);
    }
    const rest = whole.text.slice(end);
    held = { text: rest, firstLine: whole.firstLine + (rest === "" ? 0 : countLineEnds(ready)) };
    if (rest.length > LONGEST_ROW_BYTES) {
      throw rowTooLong(file, held.firstLine);
    }
  }
  if (held.text.trim() !== "") {
    throw unclosedQuote(file, held.firstLine);
  }
}

/**
 * The commonest separator outside quotes in the first row, or undefined while that row is still
 * to come. Later rows have no say, as a pipe may not have sent them yet.
 */
function detectSeparator(text: string): string | undefined {
  const unquoted = text.replace(/(?<=^|[\t;,|\r\n])"[^"]*(?:""[^"]*)*"(?!")/g, "_");
  const firstRow = /^.*\S.*$/m.exec(unquoted)?.[0];
  if (firstRow === undefined || /(?:^|[\t;,|])"/.test(firstRow)) {
    return undefined;
  }
  const counts = SEPARATORS.map((separator) => firstRow.split(separator).length - 1);
  const most = Math.max(...counts);
  return most === 0 ? "," : SEPARATORS[counts.indexOf(most)];
}

function isLineEnd(character: string | undefined): boolean {
  return character === "\n" || character === "\r";
}

/** Where the text stops being whole rows: the start of a row with a quoted cell still open. */
function endOfWholeRows({ text, firstLine }: TextBlock, separator: string, file: string): number {
  const isBoundary = (character: string | undefined): boolean =>
    character === undefined || character === separator || isLineEnd(character);
  let rowStart = 0;
  let scanned = 0;
  for (let open = text.indexOf('"'); open >= 0; open = text.indexOf('"', scanned)) {
    for (let index = open - 1; index >= scanned; index--) {
      if (isLineEnd(text[index])) {
        rowStart = index + 1;
        break;
      }
    }
    // A quote in the middle of a cell is plain text, as in 5" disk.
    const close = isBoundary(text[open - 1]) ? closingQuote(text, open) : open;
    if (close < 0) {
      return rowStart;
    }
    // An unclosed quote that runs into the next quoted cell would swallow the rows between.
    if (!isBoundary(text[close + 1]) && countLineEnds(text.slice(open, close)) > 0) {
      throw unclosedQuote(file, firstLine + countLineEnds(text.slice(0, open)));
    }
    scanned = close + 1;
  }
  return text.length;
}

function closingQuote(text: string, open: number): number {
  let close = text.indexOf('"', open + 1);
  while (close >= 0 && text[close + 1] === '"') {
    close = text.indexOf('"', close + 2);
  }
  return close;
}

function parseRows({ text, firstLine }: TextBlock, separator: string): Records {
  // csv-parse is slow on records that differ in length from the first, so that must not be blank.
  const blankStart = /^[\r\n]*/.exec(text)?.[0] ?? "";
  const blanks = Array.from({ length: countLineEnds(blankStart) }, () => [""]);
  const parsed = parse(text.slice(blankStart.length), {
    delimiter: separator,
    record_delimiter: text.includes("\r") ? ["\r\n", "\n", "\r"] : "\n",
    relax_column_count: true,
    relax_quotes: true,
  });
  const records = blanks.concat(parsed);
  const lineCount = countLineEnds(text) + (isLineEnd(text.at(-1)) ? 0 : 1);
  const cellsSpanLines = lineCount > records.length;
  const lines = new Float64Array(records.length);
  let line = firstLine;
  for (const [index, record] of records.entries()) {
    lines[index] = line;
    line += cellsSpanLines ? 1 + countLineEnds(record.join(" ")) : 1;
  }
  return { records, lines };
}

function unclosedQuote(file: string, line: number): UserError {
  return new UserError({
    code: "unclosed-quote",
    at: { file, line },
    message: "a quoted cell in this row is never closed",
    hint: 'Add the closing quote. Inside a quoted cell, write a quote as "".',
  });
}
