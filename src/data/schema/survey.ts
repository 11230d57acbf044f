import { decimalMarkOf, isAmbiguousNumber, looksMissing, parseNumber } from "./spellings.js";

/** Beyond this many, distinct values are not remembered and repeats may go uncounted. */
const MOST_REMEMBERED = 50_000;

/** What one pass over a column's cells shows. */
export interface Survey {
  numbers: number;
  /** Cells that are neither numbers nor spellings of a missing value. */
  words: number;
  firstWordRow: number | undefined;
  /** Trimmed, and without the empty cell. */
  readonly distinct: Set<string>;
  repeats: number;
  largest: number;
  /** Whether some number is written with more than digits, if only as 3.0. */
  hasDecimals: boolean;
  hasFractions: boolean;
  /** Whether some whole numbers would lose digits as numbers: 007, or 9007199254740993. */
  hasCodes: boolean;
  /** The decimal marks that cells leave no doubt about. */
  readonly marks: Set<string>;
  /** The marks in cells such as 1,234. */
  readonly ambiguousMarks: Set<string>;
}

export function surveyCells(cells: readonly string[]): Survey {
  const survey: Survey = {
    numbers: 0,
    words: 0,
    firstWordRow: undefined,
    distinct: new Set(),
    repeats: 0,
    largest: 0,
    hasDecimals: false,
    hasFractions: false,
    hasCodes: false,
    marks: new Set(),
    ambiguousMarks: new Set(),
  };
  for (let row = 0; row < cells.length; row++) {
    const text = (cells[row] ?? "").trim();
    if (text === "") {
      continue;
    }
    if (survey.distinct.has(text)) {
      survey.repeats += 1;
    } else if (survey.distinct.size < MOST_REMEMBERED) {
      survey.distinct.add(text);
    }
    if (noteNumber(survey, text)) {
      survey.numbers += 1;
    } else if (!looksMissing(text)) {
      survey.words += 1;
      survey.firstWordRow ??= row;
    }
  }
  return survey;
}

/** Returns whether the text is a number. */
function noteNumber(survey: Survey, text: string): boolean {
  if (/^[+-]?\d+$/.test(text)) {
    const size = Math.abs(parseNumber(text, {}));
    survey.largest = Math.max(survey.largest, size);
    survey.hasCodes ||= /^0\d/.test(text) || size > Number.MAX_SAFE_INTEGER;
    return true;
  }
  const mark = decimalMarkOf(text);
  if (mark !== undefined) {
    survey.marks.add(mark);
  } else if (isAmbiguousNumber(text)) {
    survey.ambiguousMarks.add(text.includes(",") ? "," : ".");
  } else if (Number.isNaN(parseNumber(text, {}))) {
    return false;
  }
  survey.hasDecimals = true;
  survey.hasFractions ||= !/^\d+[.,]0+$/.test(text);
  return true;
}
