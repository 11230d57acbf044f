const BINS = 32;
const MOST_SAMPLED = 16_384;

/** Of the finite values. */
export interface Distribution {
  readonly min: number;
  readonly max: number;
  readonly mean: number;
  readonly deviation: number;
  /** The share that is exactly zero. */
  readonly zeros: number;
  /** Of equal bins from `min` to `max`. */
  readonly counts: number[];
}

/** A copy of all the values, or of evenly spaced ones if they are many. */
export function sampleOf(values: Float32Array): Float32Array {
  let stride = Math.ceil(values.length / MOST_SAMPLED);
  if (stride <= 1) {
    return values.slice();
  }
  // A stride that shared a factor with an axis would keep meeting the same units.
  while (commonDivisor(stride, values.length) > 1) {
    stride += 1;
  }
  const sample = new Float32Array(Math.ceil(values.length / stride));
  for (let index = 0; index < sample.length; index++) {
    sample[index] = values[index * stride] ?? 0;
  }
  return sample;
}

function commonDivisor(left: number, right: number): number {
  return right === 0 ? left : commonDivisor(right, left % right);
}

/** Undefined if no value is finite. */
export function distributionOf(values: Float32Array): Distribution | undefined {
  let min = Number.POSITIVE_INFINITY;
  let max = Number.NEGATIVE_INFINITY;
  let count = 0;
  let total = 0;
  for (let index = 0; index < values.length; index++) {
    const value = values[index] ?? 0;
    if (Number.isFinite(value)) {
      min = Math.min(min, value);
      max = Math.max(max, value);
      total += value;
      count += 1;
    }
  }
  if (count === 0) {
    return undefined;
  }

  const mean = total / count;
  const binsPerUnit = max > min ? BINS / (max - min) : 0;
  const counts = new Array<number>(max > min ? BINS : 1).fill(0);
  let squares = 0;
  let zeros = 0;
  for (let index = 0; index < values.length; index++) {
    const value = values[index] ?? 0;
    if (Number.isFinite(value)) {
      const bin = Math.min(BINS - 1, Math.floor((value - min) * binsPerUnit));
      counts[bin] = (counts[bin] ?? 0) + 1;
      squares += (value - mean) * (value - mean);
      zeros += value === 0 ? 1 : 0;
    }
  }
  return { min, max, mean, deviation: Math.sqrt(squares / count), zeros: zeros / count, counts };
}

export function updateRatio(before: Float32Array, after: Float32Array): number {
  let change = 0;
  let size = 0;
  for (let index = 0; index < after.length; index++) {
    const value = after[index] ?? 0;
    change += Math.abs(value - (before[index] ?? 0));
    size += Math.abs(value);
  }
  return change / size;
}
