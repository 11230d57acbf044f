// Distances along a column of times or whole numbers.

import * as z from "zod";
import { ConfigError, quote } from "../../../support/errors.js";
import { valueAt } from "../../../support/lists.js";
import type { Field } from "../../schema/field.js";
import type { PrepareContext } from "../step.js";
import type { Position } from "./walk.js";

export const CLOCK_TYPES = ["time", "long", "integer"] as const;

const UNITS = new Map([
  ["ms", 1],
  ["s", 1000],
  ["m", 60_000],
  ["h", 3_600_000],
  ["d", 86_400_000],
]);

const UNIT_ERROR = "expected a whole number above 0, alone or with ms, s, m, h or d";

export const span = z.union([
  z.int().positive(),
  z.string().regex(/^[1-9]\d{0,6} ?(ms|s|m|h|d)$/, UNIT_ERROR),
]);

/** The span in the column's own unit, which for times is the millisecond. */
export function lengthOf(
  written: number | string,
  clock: Field,
  { path }: Pick<PrepareContext, "path">,
): number {
  if (typeof written === "number") {
    return written;
  }
  if (clock.type !== "time") {
    throw new ConfigError({
      code: "wrong-column-type",
      path,
      message: `${quote(written)} is a duration, but ${quote(clock.name)} is ${clock.type}`,
      hint: "Give a plain number in the column's own unit, or declare the column time.",
    });
  }
  return Number.parseInt(written, 10) * valueAt(UNITS, written.replace(/[\d ]/g, ""));
}

export function timeAt({ table, row }: Position, clock: Field): number {
  return Number(valueAt(table, clock.name)[row]);
}
