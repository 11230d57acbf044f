/** One step of a running mean. Equal values, such as frozen weights, come through unchanged. */
export function moveTowards(values: Float32Array, target: Float32Array, part: number): void {
  for (let index = 0; index < values.length; index++) {
    const from = values[index] ?? 0;
    values[index] = from + ((target[index] ?? 0) - from) * part;
  }
}
