import { ConfigError } from "../support/errors.js";
import { itemAt } from "../support/lists.js";
import { counted } from "./log.js";

export interface SplitRequest {
  readonly rowCount: number;
  /** Shares of all the rows. */
  readonly test: number;
  readonly validation: number;
  readonly seed: number;
  /** A number from 0 for each row's class. Each part then gets its share of every class. */
  readonly strata?: Int32Array | undefined;
  readonly permutation: (count: number, key: { seed: number; purpose: string }) => Int32Array;
}

/** Row indices, each part in file order. */
export interface Split {
  readonly train: Int32Array;
  readonly validation: Int32Array;
  readonly test: Int32Array;
}

/** Holds out rows at random. Every class keeps at least one training row. */
export function splitRows(request: SplitRequest): Split {
  const { rowCount, seed, strata } = request;
  const groups: number[][] = [];
  for (const row of request.permutation(rowCount, { seed, purpose: "split" })) {
    const stratum = strata === undefined ? 0 : itemAt(strata, row);
    const group = groups[stratum] ?? [];
    group.push(row);
    groups[stratum] = group;
  }
  const remaining = Object.values(groups);
  // The test rows are drawn first, so that they stay the same when the validation share changes.
  const test = holdOut(remaining, "test", request);
  const validation = holdOut(remaining, "validation", request);
  return { train: new Int32Array(remaining.flat()).sort(), validation, test };
}

/** Moves a part's rows out of the groups, in proportion to their sizes. */
function holdOut(
  groups: number[][],
  part: "test" | "validation",
  request: SplitRequest,
): Int32Array {
  const share = request[part];
  const wanted = share > 0 ? Math.max(1, Math.round(share * request.rowCount)) : 0;
  const available = groups.reduce((sum, group) => sum + group.length, 0);
  if (wanted > available - groups.length) {
    const kept = request.strata === undefined ? "a row" : "a row of each class";
    throw new ConfigError({
      code: "too-few-rows",
      path: ["data", "split", part],
      message: `cannot hold out ${wanted} of ${counted(available, "row")} for ${part} and keep ${kept} to train on`,
      hint: `Lower data.split.${part}, set it to 0, or add rows.`,
    });
  }
  const quotas = groups.map((group) => {
    const exact = (wanted * group.length) / available;
    return { group, count: Math.floor(exact), remainder: exact % 1 };
  });
  quotas.sort((left, right) => right.remainder - left.remainder);
  let unassigned = wanted - quotas.reduce((sum, { count }) => sum + count, 0);
  while (unassigned > 0) {
    for (const quota of quotas) {
      if (unassigned > 0 && quota.count < quota.group.length - 1) {
        quota.count += 1;
        unassigned -= 1;
      }
    }
  }
  return new Int32Array(quotas.flatMap(({ group, count }) => group.splice(0, count))).sort();
}
