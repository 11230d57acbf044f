import { itemAt } from "../../support/lists.js";

/**
 * One stratum for each row, from its class number under each target. A row goes with its rarest
 * class, since strata for every combination of classes could leave no row to hold out.
 */
export function combineStrata(byTarget: readonly Int32Array[]): Int32Array | undefined {
  if (byTarget.length < 2) {
    return byTarget[0];
  }
  return strataOfGroups(byTarget.flatMap(rowsByClass), itemAt(byTarget, 0).length);
}

/** The same for classes given as lists of rows, which between them hold every row. */
export function strataOfGroups(groups: readonly number[][], rowCount: number): Int32Array {
  const classes = groups.toSorted((left, right) => left.length - right.length);
  const strata = new Int32Array(rowCount).fill(-1);
  for (const [stratum, rows] of classes.entries()) {
    const free = rows.filter((row) => strata[row] === -1);
    // Every stratum keeps a training row, so every class needs a stratum, if only of one row.
    for (const row of free.length > 0 ? free : rows.slice(0, 1)) {
      strata[row] = stratum;
    }
  }
  return strata;
}

function rowsByClass(classNumbers: Int32Array): number[][] {
  const classes: number[][] = [];
  for (const [row, number] of classNumbers.entries()) {
    const rows = classes[number] ?? [];
    rows.push(row);
    classes[number] = rows;
  }
  return classes;
}
