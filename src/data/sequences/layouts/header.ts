// Tells a header from a row of values.

import { looksMissing, parseNumber } from "../../schema/spellings.js";

export function isNumberCell(cell: string): boolean {
  return !Number.isNaN(parseNumber(cell.trim(), { decimal: ".", thousands: "," }));
}

/** Times and durations are values too, and have no letter at their start. */
export function isWordCell(cell: string): boolean {
  return /^\p{L}/u.test(cell.trim()) && !looksMissing(cell.trim());
}
