import { decimalMarkOf, isAmbiguousNumber, parseNumber } from "../schema/spellings.js";

/** The earlier one wins a tie, since commas are the commonest inside text. */
const SEPARATORS = ["\t", ";", ",", "|"];

/** As a separator, this stands for any run of spaces and tabs. */
export const SPACES = " ";

/** How many rows have a say in the separator and in where the header is. */
export const SAMPLE_ROWS = 30;

const QUOTED_CELL = /(?<=^|[\t;,| \r\n])"[^"]*(?:""[^"]*)*"(?!")/g;

/** The commonest of some numbers, and the largest of those that tie. */
export function commonest(numbers: readonly number[]): number {
  const frequency = (value: number): number => numbers.filter((other) => other === value).length;
  const ranked = numbers.toSorted(
    (left, right) => frequency(right) - frequency(left) || right - left,
  );
  return ranked[0] ?? 0;
}

/** The separator that the first rows agree on, or undefined while the first is still to come. */
export function detectSeparator(text: string): string | undefined {
  const unquoted = text.replace(QUOTED_CELL, "_");
  const all = unquoted.split(/[\r\n]+/, SAMPLE_ROWS).filter((line) => line.trim() !== "");
  const open = all.findIndex((line) => /(?:^|[\t;,|])"/.test(line));
  const lines = open < 0 ? all : all.slice(0, open);
  const [first, ...rest] = lines;
  if (first === undefined) {
    return undefined;
  }
  if (!SEPARATORS.some((separator) => first.includes(separator))) {
    if (areSpaced(lines)) {
      return SPACES;
    }
    // One column of numbers with decimal commas.
    if (
      rest.every((line) => !line.includes(",") || isCommaNumber(line.trim())) &&
      !/[\t;|]/.test(rest.join(""))
    ) {
      return ";";
    }
  }
  const votes = SEPARATORS.map((separator) => voteOn(separator, lines));
  const plausible = votes.filter(
    ({ rows, count }) => rows * 2 >= lines.length || (rows > 1 && count > 1),
  );
  const startingAtOnce = plausible.filter(({ count, inFirstRow }) => count === inFirstRow);
  const mostRows = Math.max(...plausible.map(({ rows }) => rows));
  // A header need not agree with ragged rows, but a title that holds a comma must not win.
  const headed = startingAtOnce.filter(({ rows }) => rows * 3 >= mostRows * 2 && rows > 1);
  const ranked = (headed.length > 0 ? headed : plausible).toSorted(
    (left, right) => right.rows - left.rows,
  );
  if (lines.length > 1 && ranked[0] !== undefined) {
    return ranked[0].separator;
  }
  const [best] = votes.toSorted((left, right) => right.inFirstRow - left.inFirstRow);
  return best === undefined || best.inFirstRow === 0 ? "," : best.separator;
}

interface Vote {
  readonly separator: string;
  /** How often it usually occurs in a row that has it. */
  readonly count: number;
  /** The rows in which it occurs that often. */
  readonly rows: number;
  readonly inFirstRow: number;
}

function voteOn(separator: string, lines: readonly string[]): Vote {
  const counts = lines.map((line) => line.length - line.replaceAll(separator, "").length);
  const present = counts.filter((count) => count > 0);
  const count = commonest(present);
  const rows = present.filter((other) => other === count).length;
  return { separator, count, rows, inFirstRow: counts[0] ?? 0 };
}

function isCommaNumber(text: string): boolean {
  return isAmbiguousNumber(text) || decimalMarkOf(text) === ",";
}

/** Words alone may be one column of names, so it takes a number among them. */
function areSpaced(lines: readonly string[]): boolean {
  const rows = lines.map((line) => line.trim().split(/ +/));
  const width = commonest(rows.map(({ length }) => length));
  const regular = rows.filter(({ length }) => length === width);
  const hasNumber = (row: string[]): boolean =>
    row.some((word) => !Number.isNaN(parseNumber(word, { thousands: "," })));
  const hasOthers = regular.some((row) => row.some((word) => /[\t;|]|\D,|,\D|,$/.test(word)));
  return width > 1 && !hasOthers && regular.length * 3 > rows.length * 2 && regular.some(hasNumber);
}
