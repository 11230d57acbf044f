// The conventions that files differ in: the decimal mark, and the order of day and month.

import { formOf, type ScannedColumn } from "../scanned-cells.js";
import { dayFirstHint, decimalHint } from "./cells.js";
import { type Field, isNumeric, type ReadingOptions } from "./field.js";
import {
  decimalMarkOf,
  decimalOf,
  isAmbiguousNumber,
  isPlainNumber,
  type Mark,
  otherMark,
  splitAmount,
} from "./spellings.js";
import { dateOrderOf, isDayFirst } from "./times.js";

/** One of two ways of writing, which some cells show and others leave open. */
export interface Convention<Way> {
  readonly code: string;
  suits(field: Field): boolean;
  /** `known` holds what the column has shown already, which need not be found again. */
  shownBy(text: string, known: ReadonlySet<Way>, canonical: boolean): Way | "open" | undefined;
  /** Whether a scanned column's plain numbers are sure to show nothing. */
  passesOver(column: ScannedColumn, known: ReadonlySet<Way>): boolean;
  statedBy(keys: ReadingOptions): Way | undefined;
  /** The keys for a column that is written in this way, or in both. */
  keysFor(way: Way | undefined, field: Field): Partial<Field>;
  /** Whether reading an open cell as training would is worth a warning. */
  isDoubtful(text: string, field: Field): boolean;
  describe(way: Way): string;
  hint(column: string): string;
}

export const marks: Convention<Mark> = {
  code: "ambiguous-number",
  suits: ({ type }) => isNumeric(type),
  shownBy(text, known, canonical) {
    const isOld = !text.includes(",") && (known.has(".") || !text.includes("."));
    if (isOld || (canonical && isPlainNumber(text))) {
      return undefined;
    }
    const { digits } = splitAmount(text);
    return isAmbiguousNumber(digits) ? "open" : decimalMarkOf(digits);
  },
  passesOver: ({ codes }, known) =>
    known.has(".") || codes.every((code) => code < 0 || formOf(code) === 0),
  statedBy: (keys) =>
    (keys.decimal ?? keys.thousands) === undefined ? undefined : decimalOf(keys),
  keysFor: (decimal) => ({ decimal, thousands: decimal && otherMark(decimal) }),
  isDoubtful: (text, field) =>
    field.type !== "double" || !text.includes(decimalOf(field)) || decimalOf(field) === ",",
  describe: (mark) => `a decimal ${mark === "." ? "point" : "comma"}`,
  hint: decimalHint,
};

export const dateOrders: Convention<boolean> = {
  code: "ambiguous-date",
  suits: ({ type }) => type === "time",
  shownBy(text) {
    const order = dateOrderOf(text);
    return order === undefined || order === "open" ? order : order === "dayFirst";
  },
  passesOver: () => false,
  statedBy: isDayFirst,
  keysFor: (dayFirst, field) =>
    dayFirst === isDayFirst(field) ? {} : { dayFirst, format: undefined },
  isDoubtful: () => true,
  describe: (dayFirst) => `the ${dayFirst ? "day" : "month"} first`,
  hint: dayFirstHint,
};
