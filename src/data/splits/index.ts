import { permutation } from "../../engine/random.js";
import { atRandom } from "./at-random.js";
import { byGroup, byGroupAndTime, byTime } from "./by-key.js";
import type { Cutter, Part, SplitRequest } from "./request.js";

/** Row indices, each part in file order. */
export interface Split {
  readonly train: Int32Array;
  readonly validation: Int32Array;
  readonly test: Int32Array;
  /** Rows that a split by both group and time can put in no part. */
  readonly unplaced: Int32Array;
}

export function splitRows(request: SplitRequest): Split {
  const { rowCount, seed } = request;
  const cut = cutterFor(request);
  let rest = permutation(rowCount, { seed, purpose: "split" });
  let unplacedCount = 0;
  const holdOut = (part: Part): Int32Array => {
    if (request[part] === 0) {
      return new Int32Array(0);
    }
    const wanted = Math.max(1, Math.round(request[part] * (rowCount - unplacedCount)));
    const { held, rest: left } = cut(rest, wanted, part);
    unplacedCount += rest.length - held.length - left.length;
    rest = left;
    return held.sort();
  };
  // The test rows are drawn first, so that they stay the same when the validation share changes.
  const test = holdOut("test");
  const validation = holdOut("validation");
  const train = rest.sort();
  return { train, validation, test, unplaced: rowsOutside([train, validation, test], rowCount) };
}

function cutterFor(request: SplitRequest): Cutter {
  const { groups, times, seed } = request;
  if (groups !== undefined) {
    return times === undefined ? byGroup(groups, seed) : byGroupAndTime(groups, times, seed);
  }
  return times === undefined ? atRandom(request) : byTime(times);
}

function rowsOutside(parts: readonly Int32Array[], rowCount: number): Int32Array {
  const isPlaced = new Uint8Array(rowCount);
  for (const part of parts) {
    for (const row of part) {
      isPlaced[row] = 1;
    }
  }
  return new Int32Array(rowCount).map((_, row) => row).filter((row) => isPlaced[row] === 0);
}
