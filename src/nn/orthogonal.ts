/**
 * Makes the rows of a row-major matrix orthonormal, in place, by modified Gram-Schmidt. It must have
 * no more rows than columns.
 */
export function orthonormalizeRows(values: Float64Array, columns: number): void {
  for (let start = 0; start < values.length; start += columns) {
    const row = values.subarray(start, start + columns);
    for (let earlierStart = 0; earlierStart < start; earlierStart += columns) {
      const earlier = values.subarray(earlierStart, earlierStart + columns);
      const overlap = dot(row, earlier);
      for (let column = 0; column < columns; column++) {
        row[column] = (row[column] ?? 0) - overlap * (earlier[column] ?? 0);
      }
    }
    const length = Math.sqrt(dot(row, row));
    row.set(row.map((value) => value / length));
  }
}

function dot(left: Float64Array, right: Float64Array): number {
  let total = 0;
  for (let index = 0; index < left.length; index++) {
    total += (left[index] ?? 0) * (right[index] ?? 0);
  }
  return total;
}
