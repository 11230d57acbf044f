import { ConfigError } from "../../support/errors.js";

export interface SplitRequest {
  readonly rowCount: number;
  /** Shares of all the rows. */
  readonly test: number;
  readonly validation: number;
  readonly seed: number;
  /** A number from 0 for each row's class. A random split then keeps each class's share. */
  readonly strata?: Int32Array | undefined;
  /** A number from 0 for each row's group. No group is then in two parts. */
  readonly groups?: Int32Array | undefined;
  /** Each row's time. Only later rows are then held out. */
  readonly times?: Float64Array | undefined;
}

export type Part = "test" | "validation";

/** One cut of the rows that are not yet held out. Rows in neither list fit neither side. */
export interface Cut {
  readonly held: Int32Array;
  readonly rest: Int32Array;
}

/** Holds out about `wanted` of the rows, which come in a seeded random order and stay in it. */
export type Cutter = (rows: Int32Array, wanted: number, part: Part) => Cut;

export function tooFewRows(part: Part, message: string): ConfigError {
  return new ConfigError({
    code: "too-few-rows",
    path: ["data", "split", part],
    message,
    hint: `Lower data.split.${part}, set it to 0, or add rows.`,
  });
}

export function cutWhere(rows: Int32Array, isHeld: (row: number) => boolean): Cut {
  return { held: rows.filter(isHeld), rest: rows.filter((row) => !isHeld(row)) };
}
