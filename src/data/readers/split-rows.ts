// The usual rows, split several times faster than csv-parse does it.

import { detached } from "../scanned-cells.js";

const QUOTE = 0x22;
const LINE_FEED = 0x0a;
const RETURN = 0x0d;

/**
 * The records of whole rows. Undefined if a quote is anywhere but around a cell or doubled within
 * one, since what that means is left to the general parser.
 */
export function splitRows(text: string, separator: string): string[][] | undefined {
  if (separator.length !== 1) {
    return undefined;
  }
  const between = separator.charCodeAt(0);
  const { length } = text;
  const records: string[][] = [];
  let record: string[] = [];
  let position = 0;
  while (position < length || record.length > 0) {
    const isQuoted = position < length && text.charCodeAt(position) === QUOTE;
    const end = isQuoted ? closingQuote(text, position) + 1 : plainEnd(text, position, between);
    const next = end < length ? text.charCodeAt(end) : LINE_FEED;
    const isOpen = isQuoted && end === 0;
    if (isOpen || (next !== between && next !== LINE_FEED && next !== RETURN)) {
      return undefined;
    }
    const cell = isQuoted ? unquoted(text.slice(position + 1, end - 1)) : text.slice(position, end);
    record.push(detached(cell));
    position = end + (next === RETURN && text.charCodeAt(end + 1) === LINE_FEED ? 2 : 1);
    if (next !== between) {
      records.push(record);
      record = [];
    }
  }
  return records;
}

function plainEnd(text: string, start: number, between: number): number {
  let end = start;
  while (end < text.length) {
    const code = text.charCodeAt(end);
    if (code === between || code === LINE_FEED || code === RETURN || code === QUOTE) {
      break;
    }
    end += 1;
  }
  return end;
}

export function unquoted(inside: string): string {
  return inside.includes('"') ? inside.replaceAll('""', '"') : inside;
}

/** -1 if the cell is still open at the end of the text. */
export function closingQuote(text: string, open: number): number {
  let close = text.indexOf('"', open + 1);
  while (close >= 0 && text[close + 1] === '"') {
    close = text.indexOf('"', close + 2);
  }
  return close;
}
