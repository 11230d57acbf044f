import { parse } from "csv-parse/sync";
import { UserError } from "../../support/errors.js";
import { detectSeparator, SPACES } from "./separator.js";
import { closingQuote, splitRows } from "./split-rows.js";
import { countLineEnds, LONGEST_ROW_BYTES, type TextBlock } from "./text.js";

export interface Records {
  readonly records: readonly (readonly string[])[];
  /** The line on which each record starts. */
  readonly lines: Float64Array;
}

/** Text that ends with a row, without the spaces that are no part of a cell. */
export interface WholeRows extends TextBlock {
  readonly separator: string;
}

/** Splits delimited text into records. */
export async function* readRecords(
  blocks: AsyncIterable<TextBlock>,
  file: string,
  givenSeparator: string | undefined,
): AsyncGenerator<Records, void> {
  for await (const rows of readWholeRows(blocks, file, givenSeparator)) {
    yield parseRows(rows);
  }
}

/**
 * csv-parse's own stream holds a row back until the next one begins, which would stall a pipe, so
 * the text is cut between rows and each piece parsed whole.
 */
export async function* readWholeRows(
  blocks: AsyncIterable<TextBlock>,
  file: string,
  givenSeparator: string | undefined,
): AsyncGenerator<WholeRows, void> {
  let separator = givenSeparator;
  let held: TextBlock = { text: "", firstLine: 1 };
  let isInQuotes = false;
  for await (const block of blocks) {
    // Without a quote, a block cannot close the open cell, so the held text is not searched again.
    if (isInQuotes && !block.text.includes('"')) {
      held = withinLimit({ ...held, text: held.text + block.text }, file);
      continue;
    }
    let whole = held.text === "" ? block : { ...held, text: held.text + block.text };
    const declared =
      whole.firstLine === 1 ? /^"?sep=(.)"?[,;\t]*(?:\r\n?|\n)/i.exec(whole.text) : null;
    if (declared !== null) {
      separator ??= declared[1];
      whole = { text: whole.text.slice(declared[0].length), firstLine: 2 };
    }
    separator ??= detectSeparator(whole.text);
    const end = separator === undefined ? 0 : endOfWholeRows(whole, separator, file);
    const ready = whole.text.slice(0, end);
    if (separator !== undefined && ready !== "") {
      yield { text: withoutPadding(ready, separator), firstLine: whole.firstLine, separator };
    }
    const rest = whole.text.slice(end);
    const firstLine = whole.firstLine + (rest === "" ? 0 : countLineEnds(ready));
    held = withinLimit({ text: rest, firstLine }, file);
    isInQuotes = rest.includes('"');
  }
  if (held.text.trim() !== "") {
    throw unclosedQuote(file, held.firstLine);
  }
}

function withinLimit(held: TextBlock, file: string): TextBlock {
  if (held.text.length > LONGEST_ROW_BYTES) {
    const limit = `within ${LONGEST_ROW_BYTES / 1024 ** 2} MiB, the limit for a row`;
    throw unclosedQuote(file, held.firstLine, `not closed ${limit}`);
  }
  return held;
}

function isLineEnd(character: string | undefined): boolean {
  return character === "\n" || character === "\r";
}

/** Where the text stops being whole rows: the start of a row with a quoted cell still open. */
export function endOfWholeRows(
  { text, firstLine }: TextBlock,
  separator: string,
  file: string,
): number {
  const isBoundary = (quote: number, step: number): boolean => {
    let index = quote + step;
    while (separator !== SPACES && text[index] === " ") {
      index += step;
    }
    const character = separator === SPACES && text[index] === "\t" ? SPACES : text[index];
    return character === undefined || character === separator || isLineEnd(character);
  };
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
    const close = isBoundary(open, -1) ? closingQuote(text, open) : open;
    if (close < 0) {
      return rowStart;
    }
    // An unclosed quote that runs into the next quoted cell would swallow the rows between.
    if (!isBoundary(close, 1) && countLineEnds(text.slice(open, close)) > 0) {
      throw unclosedQuote(file, firstLine + countLineEnds(text.slice(0, open)));
    }
    scanned = close + 1;
  }
  return text.length;
}

const QUOTED = '"[^"]*(?:""[^"]*)*"';
const SPACED_CELL = new RegExp(String.raw`[ \t]*(${QUOTED}(?!\S)|[^ \t\r\n]+)|[ \t]+`, "g");

/** Takes away the spaces that are no part of a cell: runs that separate, and those around quotes. */
function withoutPadding(text: string, separator: string): string {
  if (separator === SPACES) {
    return text.replace(SPACED_CELL, (_match, cell: string | undefined, start: number) => {
      const isFirst = start === 0 || isLineEnd(text[start - 1]);
      return cell === undefined ? "" : `${isFirst ? "" : SPACES}${cell}`;
    });
  }
  if (!text.includes('"') || !/ "|" /.test(text)) {
    return text;
  }
  const edge = String.raw`[\u${separator.charCodeAt(0).toString(16).padStart(4, "0")}\r\n]`;
  return text.replace(new RegExp(`(?<=^|${edge}) *(${QUOTED}) *(?=$|${edge})`, "g"), "$1");
}

function parseOddRows(text: string, separator: string): string[][] {
  // csv-parse is slow on records that differ in length from the first, so that must not be blank.
  const blankStart = /^[\r\n]*/.exec(text)?.[0] ?? "";
  const blanks = Array.from({ length: countLineEnds(blankStart) }, () => [""]);
  const parsed = parse(text.slice(blankStart.length), {
    delimiter: separator,
    record_delimiter: text.includes("\r") ? ["\r\n", "\n", "\r"] : "\n",
    relax_column_count: true,
    relax_quotes: true,
  });
  return blanks.concat(parsed);
}

export function parseRows({ text, firstLine, separator }: WholeRows): Records {
  const records = splitRows(text, separator) ?? parseOddRows(text, separator);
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

function unclosedQuote(file: string, line: number, fault = "never closed"): UserError {
  return new UserError({
    code: "unclosed-quote",
    at: { file, line },
    message: `a quoted cell in this row is ${fault}`,
    hint: 'Add the closing quote. Inside a quoted cell, write a quote as "".',
  });
}
