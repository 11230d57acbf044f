import { permutation } from "../../engine/random.js";
import { itemAt } from "../../support/lists.js";
import { atRandom } from "./at-random.js";
import { byGroup, byGroupAndTime, byTime } from "./by-key.js";
import { cutFold } from "./folds.js";
import type { Cutter, Part, SplitRequest } from "./request.js";

/** Row indices, each part in file order. */
export interface Split {
  readonly train: Int32Array;
  readonly validation: Int32Array;
  readonly test: Int32Array;
  /** Rows that a split by both group and time can put in no part. */
  readonly unplaced: Int32Array;
  /** With `scoreOn`: the true test rows, and those that are later than a fold by time. */
  readonly withheld: Int32Array;
}

export function splitRows(request: SplitRequest): Split {
  const { rowCount, seed, scoreOn } = request;
  const cut = cutterFor(request);
  const holdsNothingOut = request.test === 0 && request.validation === 0 && scoreOn === undefined;
  let rest = holdsNothingOut
    ? everyRow(rowCount)
    : permutation(rowCount, { seed, purpose: "split" });
  // The number of rows that the shares are of.
  let total = rowCount;
  const holdOut = (part: Part): Int32Array => {
    if (request[part] === 0) {
      return new Int32Array(0);
    }
    const wanted = Math.max(1, Math.round(request[part] * total));
    const { held, rest: left } = cut(rest, wanted, part);
    total -= rest.length - held.length - left.length;
    rest = left;
    return held;
  };
  // The test rows are drawn first, so that they stay the same when the validation share changes.
  let test = holdOut("test");
  const withheld: Int32Array[] = [];
  if (scoreOn !== undefined) {
    withheld.push(test);
    test = new Int32Array(0);
  }
  if (typeof scoreOn === "object") {
    const fold = cutFold(rest, scoreOn, request, cut);
    // Validation shrinks with the rows that are left to learn from.
    total *= fold.rest.length / rest.length;
    withheld.push(...fold.later);
    test = fold.held;
    rest = fold.rest;
  }
  const validation = holdOut("validation");
  const unused = Int32Array.from(withheld.flatMap((rows) => [...rows]));
  const parts = inFileOrder([rest, validation, test, unused], rowCount);
  return {
    train: itemAt(parts, 1),
    validation: itemAt(parts, 2),
    test: itemAt(parts, 3),
    unplaced: itemAt(parts, 0),
    withheld: itemAt(parts, 4),
  };
}

function everyRow(rowCount: number): Int32Array {
  const rows = new Int32Array(rowCount);
  for (let row = 0; row < rowCount; row++) {
    rows[row] = row;
  }
  return rows;
}

function cutterFor(request: SplitRequest): Cutter {
  const { groups, times, seed } = request;
  if (groups !== undefined) {
    return times === undefined ? byGroup(groups, seed) : byGroupAndTime(groups, times, seed);
  }
  return times === undefined ? atRandom(request) : byTime(times);
}

/** The rows that are in no part, and then each part's. One pass takes the place of sorting. */
function inFileOrder(parts: readonly Int32Array[], rowCount: number): Int32Array[] {
  const owners = new Uint8Array(rowCount);
  for (const [part, rows] of parts.entries()) {
    for (let index = 0; index < rows.length; index++) {
      owners[rows[index] ?? 0] = part + 1;
    }
  }
  const sizes = parts.map(({ length }) => length);
  const outside = sizes.reduce((left, size) => left - size, rowCount);
  return [outside, ...sizes].map((size, owner) => {
    const rows = new Int32Array(size);
    for (let row = 0, found = 0; found < size && row < rowCount; row++) {
      if (owners[row] === owner) {
        rows[found++] = row;
      }
    }
    return rows;
  });
}
