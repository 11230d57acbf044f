// ND4J's shape information: rank, sizes, strides, flags, element-wise stride, order.

import { itemAt, range } from "../../../support/lists.js";
import { denseStrides } from "../../layout.js";
import type { ByteReader } from "../byte-reader.js";
import type { DenseArray } from "../format.js";
import { TYPE_BITS } from "./types.js";

export const HIGHEST_RANK = 32;
const EMPTY_BIT = 1 << 3;
const ROW_MAJOR = "c".charCodeAt(0);

export interface Layout {
  readonly shape: readonly number[];
  readonly strides: readonly number[];
  readonly count: number;
}

export function shapeInfoLength(rank: number): number {
  return 2 * rank + 4;
}

/** ND4J copies a view before it writes it, but the copy may keep any order of axes. */
function reachesEachElementOnce(shape: readonly number[], strides: readonly number[]): boolean {
  const fastestFirst = range(shape.length)
    .filter((axis) => itemAt(shape, axis) > 1)
    .sort((left, right) => itemAt(strides, left) - itemAt(strides, right));
  const sizes = fastestFirst.map((axis) => itemAt(shape, axis));
  const expected = denseStrides(sizes, "F");
  return fastestFirst.every((axis, index) => strides[axis] === expected[index]);
}

export function parseShapeInfo(info: readonly number[], reader: ByteReader): Layout {
  const [rank = -1] = info;
  if (rank < 0 || rank > HIGHEST_RANK || info.length !== shapeInfoLength(rank)) {
    throw reader.damaged(`its shape information has ${info.length} numbers and the rank ${rank}`);
  }
  // `Nd4j.empty()` has no axes and yet no element. The nearest thing is an empty vector.
  if (rank === 0 && (itemAt(info, -3) & EMPTY_BIT) !== 0) {
    return { shape: [0], strides: [1], count: 0 };
  }
  const shape = info.slice(1, 1 + rank);
  const stored = info.slice(1 + rank, 1 + 2 * rank);
  const count = reader.countOf(shape);
  if (count > 0 && !reachesEachElementOnce(shape, stored)) {
    throw reader.damaged(`the strides [${stored}] do not fit the shape [${shape}]`);
  }
  // Strides that are never stepped along were not checked, so they are not kept.
  const strides = stored.map((stride, axis) => (count > 0 && shape[axis] !== 1 ? stride : 1));
  return { shape, strides, count };
}

export function shapeInfoOf({ shape, dtype, data }: DenseArray): BigInt64Array {
  const isEmpty = data.length === 0;
  const strides = isEmpty ? shape.map(() => 0) : denseStrides(shape, "C");
  const flags = TYPE_BITS[dtype] | (isEmpty ? EMPTY_BIT : 0);
  const elementWiseStride = isEmpty ? 0 : 1;
  const info = [shape.length, ...shape, ...strides, flags, elementWiseStride, ROW_MAJOR];
  return BigInt64Array.from(info, BigInt);
}
