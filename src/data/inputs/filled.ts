import { quote } from "../../support/errors.js";
import { counted } from "../log.js";

/** Fewer than a double holds, so that the mean of 18.1 and 18.3 reads 18.2. */
const DIGITS = 15;

export function describeFilled(column: string, count: number, median = Number.NaN): string {
  const shown = Number(median.toPrecision(DIGITS));
  return `column ${quote(column)} has ${counted(count, "missing value")}, filled with the training median, ${shown}`;
}
