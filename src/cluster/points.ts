import type { Points } from "../engine/native-clustering.js";
import { itemAt } from "../support/lists.js";

export type { Points };
export type Metric = "cosine" | "euclidean";

/** Where a row's entries lie in `values`. */
function extentOf({ offsets, width }: Points, row: number): [start: number, end: number] {
  return offsets === undefined
    ? [row * width, (row + 1) * width]
    : [itemAt(offsets, row), itemAt(offsets, row + 1)];
}

function rowValues(points: Points, row: number): Float32Array {
  return points.values.subarray(...extentOf(points, row));
}

export function forEachEntry(
  points: Points,
  row: number,
  visit: (column: number, value: number) => void,
): void {
  const { values, columns } = points;
  const [start, end] = extentOf(points, row);
  for (let at = start; at < end; at++) {
    visit(columns?.[at] ?? at - start, values[at] ?? 0);
  }
}

export function pickPoints(points: Points, rows: readonly number[]): Points {
  const offsets = new Int32Array(rows.length + 1);
  for (const [index, row] of rows.entries()) {
    offsets[index + 1] = itemAt(offsets, index) + rowValues(points, row).length;
  }
  const total = itemAt(offsets, rows.length);
  const values = new Float32Array(total);
  const columns = points.columns && new Int32Array(total);
  for (const [index, row] of rows.entries()) {
    values.set(rowValues(points, row), offsets[index]);
    columns?.set(points.columns?.subarray(...extentOf(points, row)) ?? [], offsets[index]);
  }
  return { rows: rows.length, width: points.width, values, offsets: columns && offsets, columns };
}

/** Points whose Euclidean distances follow the metric, and lose little to rounding. */
export function forMetric(points: Points, metric: Metric): Points {
  if (metric === "cosine") {
    return atUnitLength(points);
  }
  return points.offsets === undefined ? centred(points) : points;
}

function atUnitLength(points: Points): Points {
  const scaled = { ...points, values: points.values.slice() };
  for (let row = 0; row < points.rows; row++) {
    const values = rowValues(scaled, row);
    const length = Math.sqrt(values.reduce((sum, value) => sum + value * value, 0)) || 1;
    for (let at = 0; at < values.length; at++) {
      values[at] = (values[at] ?? 0) / length;
    }
  }
  return scaled;
}

/** For dense points. */
export function centred(points: Points): Points {
  const { rows, width, values } = points;
  const sums = new Float64Array(width);
  for (let start = 0; start < values.length; start += width) {
    for (let column = 0; column < width; column++) {
      sums[column] = (sums[column] ?? 0) + (values[start + column] ?? 0);
    }
  }
  const moved = new Float32Array(values.length);
  for (let start = 0; start < values.length; start += width) {
    for (let column = 0; column < width; column++) {
      moved[start + column] = (values[start + column] ?? 0) - (sums[column] ?? 0) / rows;
    }
  }
  return { ...points, values: moved };
}
