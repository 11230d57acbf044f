/** The item at an index that the caller knows to exist. A miss is a bug. */
export function itemAt<Item>(list: ArrayLike<Item>, index: number): Item {
  const item = list[index < 0 ? list.length + index : index];
  if (item === undefined) {
    throw new RangeError(`no item at ${index} in a list of ${list.length}`);
  }
  return item;
}

/** The value under a key that the caller knows to exist. A miss is a bug. */
export function valueAt<Key, Value>(map: ReadonlyMap<Key, Value>, key: Key): Value {
  const value = map.get(key);
  if (value === undefined) {
    throw new RangeError(`nothing is stored under ${String(key)}`);
  }
  return value;
}

/** 0, 1, … count - 1. */
export function range(count: number): number[] {
  const indices: number[] = [];
  for (let index = 0; index < count; index++) {
    indices.push(index);
  }
  return indices;
}

/** The index of the first of these rising numbers that is not below `value`, or else their count. */
export function firstAtLeast(rising: Float64Array, value: number): number {
  let low = 0;
  let high = rising.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((rising[middle] ?? 0) < value) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}
