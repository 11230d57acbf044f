/** The square of anything larger is infinite as a 32-bit float. */
export const LARGEST_SQUARABLE = 2 ** 64;

/** The index of the first NaN or infinity, or -1. A plain loop, as it runs over all the weights. */
export function firstNonFinite(values: ArrayLike<number>): number {
  for (let index = 0; index < values.length; index++) {
    if (!Number.isFinite(values[index])) {
      return index;
    }
  }
  return -1;
}
