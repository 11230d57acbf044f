// How a step's rows may be spread over machines, so that it gives the same result as on one.

import { range } from "../../support/lists.js";
import type { DataLog } from "../log.js";
import type { Schema } from "../schema/field.js";
import type { RawTable } from "../table.js";
import type { SortKey } from "./options.js";
import { readValid } from "./rows.js";
import { encodeKey } from "./sorting/keys.js";

/**
 * Gives each row a key, as ASCII text. It rejects the rows that the step would reject before it
 * sorts, so that they are reported in the order of the input.
 */
export type Keying = (batch: RawTable) => { readonly raw: RawTable; readonly keys: string[] };

/** A column that numbers, from 0, something that goes on from one partition to the next. */
export interface Counter {
  readonly column: string;
  /** Whether a partition uses up a number for each of its rows, or only those that it wrote. */
  readonly counts: "rows" | "values";
}

export type Partitioning =
  /** Each row's fate is its own. */
  | { readonly by: "anything" }
  /** Equal keys must be together, and the result is in the order of the keys. */
  | { readonly by: "ranges"; readonly keying: Keying; readonly counter?: Counter | undefined }
  /**
   * Equal keys must be together, and the result is in the order of the input, then in that of the
   * other source. The step hands on each row's `ordinal`, and gives its counts once, at the end.
   */
  | { readonly by: "hash"; readonly keying: Keying; readonly otherKeying?: Keying };

export const ROW_BY_ROW: Partitioning = { by: "anything" };

/** `read` holds the keys' columns, and any other in which a bad cell makes a bad row. */
export function keyedBy(keys: readonly SortKey[], read: Schema, log: DataLog): Keying {
  return (batch) => {
    const { raw, table } = readValid(batch, read, log);
    return { raw, keys: range(raw.rowCount).map((row) => encodeKey(table, keys, row)) };
  };
}
