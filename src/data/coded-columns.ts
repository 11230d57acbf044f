// A column of text that was parsed from a scan knows which of its rows are equal, so work on it can
// be done once for each distinct value. Any other column gets the same results row by row.

type Texts = readonly (string | null)[];

interface Coding {
  /** Each row's `~index` among the values. */
  readonly codes: Int32Array;
  /** Some may be equal, and some may not occur. */
  readonly values: Texts;
}

const codings = new WeakMap<object, Coding>();

export function noteCoding(column: Texts, coding: Coding): void {
  codings.set(column, coding);
}

/** Fills `results` with a number for each row. `numberOf` must have no side effect. */
export function mapValues<Value>(
  column: ArrayLike<Value>,
  numberOf: (value: Value | string | null) => number,
  results: Int32Array | Float64Array,
): void {
  const coding = codings.get(column);
  if (coding === undefined) {
    for (let row = 0; row < column.length; row++) {
      results[row] = numberOf(column[row] ?? null);
    }
    return;
  }
  const { codes } = coding;
  const numbers = coding.values.map(numberOf);
  for (let row = 0; row < codes.length; row++) {
    results[row] = numbers[~(codes[row] ?? -1)] ?? Number.NaN;
  }
}

/** Tells of every row's value, though not in their order. One value may be told more than once. */
export function countValues<Value>(
  column: ArrayLike<Value>,
  add: (value: Value | string | null, times: number) => void,
): void {
  const coding = codings.get(column);
  if (coding === undefined) {
    for (let row = 0; row < column.length; row++) {
      add(column[row] ?? null, 1);
    }
    return;
  }
  const { codes, values } = coding;
  const counts = values.map(() => 0);
  for (let row = 0; row < codes.length; row++) {
    const index = ~(codes[row] ?? -1);
    counts[index] = (counts[index] ?? 0) + 1;
  }
  for (const [index, count] of counts.entries()) {
    if (count > 0) {
      add(values[index] ?? null, count);
    }
  }
}
