import { range } from "../../support/lists.js";
import { type RawTable, selectRows } from "../table.js";
import type { PrepareContext } from "./step.js";

/** The rows that pass a test. The others are counted; `reason` follows "dropped 3 rows". */
export function keepRows(
  raw: RawTable,
  passes: (row: number) => boolean,
  reason: string,
  context: PrepareContext,
): RawTable {
  const kept = range(raw.rowCount).filter(passes);
  context.count("dropped", raw.rowCount - kept.length, (rows) => `dropped ${rows} ${reason}`);
  return kept.length === raw.rowCount ? raw : selectRows(raw, kept);
}
