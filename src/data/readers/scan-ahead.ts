import { addon } from "../../engine/addon.js";
import type { NativeScan } from "../../engine/native-types.js";
import type { WholeRows } from "./records.js";

const BLOCKS_AHEAD = 8;

export interface RowsToScan extends WholeRows {
  /** Their scan, if it is already under way. */
  readonly started?: NativeScan;
}

/**
 * Starts the scans of the next blocks on other threads, once `widthOf` gives the count of columns.
 * It holds rows back, so it is not for a pipe.
 */
export async function* scanAhead(
  blocks: AsyncIterable<WholeRows>,
  widthOf: () => number | undefined,
): AsyncGenerator<RowsToScan, void> {
  const waiting: RowsToScan[] = [];
  try {
    for await (const rows of blocks) {
      const { text, separator } = rows;
      const width = widthOf();
      if (width === undefined || separator.length !== 1) {
        yield* waiting.splice(0);
        yield rows;
        continue;
      }
      waiting.push({ ...rows, started: new (addon().Scan)(text, separator.charCodeAt(0), width) });
      yield* waiting.splice(0, waiting.length - BLOCKS_AHEAD);
    }
  } catch (error) {
    // The rows before a fault go on, and a fault among them is the one to report.
    yield* waiting;
    throw error;
  }
  yield* waiting;
}
