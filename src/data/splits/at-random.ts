import { itemAt } from "../../support/lists.js";
import { counted } from "../log.js";
import { type Cutter, cutWhere, type SplitRequest, tooFewRows } from "./request.js";

/** Takes from each class in proportion to its size. Every class keeps a training row. */
export function atRandom({ strata, rowCount }: SplitRequest): Cutter {
  const stratumOf = (row: number): number => strata?.[row] ?? 0;
  return (rows, wanted, part) => {
    const sizes: number[] = [];
    for (const row of rows) {
      sizes[stratumOf(row)] = (sizes[stratumOf(row)] ?? 0) + 1;
    }
    if (wanted > rows.length - Object.values(sizes).length) {
      const kept = strata === undefined ? "a row" : "a row of each class";
      const available = counted(rows.length, "row");
      throw tooFewRows(
        part,
        `cannot hold out ${wanted} of ${available} for ${part} and keep ${kept} to train on`,
      );
    }
    const quotas = shareOut(
      wanted,
      Array.from(sizes, (size) => size ?? 0),
      rows.length,
    );
    const isHeld = new Uint8Array(rowCount);
    for (const row of rows) {
      const left = itemAt(quotas, stratumOf(row));
      isHeld[row] = Number(left > 0);
      quotas[stratumOf(row)] = left - 1;
    }
    return cutWhere(rows, (row) => isHeld[row] === 1);
  };
}

/** The method of largest remainders, with no class giving up its last row. */
function shareOut(wanted: number, sizes: readonly number[], total: number): number[] {
  const quotas = sizes.map((size) => {
    const exact = (wanted * size) / total;
    return { size, count: Math.floor(exact), remainder: exact % 1 };
  });
  const byRemainder = quotas.toSorted((left, right) => right.remainder - left.remainder);
  let unassigned = wanted - quotas.reduce((sum, { count }) => sum + count, 0);
  while (unassigned > 0) {
    for (const quota of byRemainder) {
      if (unassigned > 0 && quota.count < quota.size - 1) {
        quota.count += 1;
        unassigned -= 1;
      }
    }
  }
  return quotas.map(({ count }) => count);
}
