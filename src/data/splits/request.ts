import { ConfigError } from "../../support/errors.js";

/** One of `count` folds, from 0. */
export interface Fold {
  readonly index: number;
  readonly count: number;
}

/** What a run is scored on in place of its test rows. */
export type ScoredRows = Fold | "validation";

/** How cross-validation and tuning change a split. */
export interface SplitUse {
  /** The test rows are then withheld from the run, and a fold becomes its test part. */
  readonly scoreOn?: ScoredRows | undefined;
  /** Folds are cut by the split's keys, which so have an effect even if no share is held out. */
  readonly hasFolds?: boolean | undefined;
}

export interface SplitRequest extends Pick<SplitUse, "scoreOn"> {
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
  const held = new Int32Array(rows.length);
  const rest = new Int32Array(rows.length);
  let heldCount = 0;
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index] ?? 0;
    if (isHeld(row)) {
      held[heldCount++] = row;
    } else {
      rest[index - heldCount] = row;
    }
  }
  return { held: held.slice(0, heldCount), rest: rest.subarray(0, rows.length - heldCount) };
}
