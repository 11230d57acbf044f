// Where the elements of an array lie in its memory.

import { fixedCount } from "../graph/shape.js";
import { itemAt, range } from "../support/lists.js";

/** "C" is row-major: the last index varies fastest. "F" is column-major: the first does. */
export type Order = "C" | "F";

/** The offset and strides count elements. */
export interface Layout {
  readonly shape: readonly number[];
  readonly strides: readonly number[];
  readonly offset: number;
}

export function denseStrides(shape: readonly number[], order: Order): number[] {
  return shape.map((_, axis) =>
    fixedCount(order === "C" ? shape.slice(axis + 1) : shape.slice(0, axis)),
  );
}

export function isDense({ shape, strides }: Layout, order: Order): boolean {
  const dense = denseStrides(shape, order);
  return (
    shape.includes(0) || shape.every((size, axis) => size === 1 || strides[axis] === dense[axis])
  );
}

/** Whether broadcasting makes several positions share one element. */
export function repeatsElements({ shape, strides }: Layout): boolean {
  return !shape.includes(0) && shape.some((size, axis) => size > 1 && strides[axis] === 0);
}

export function fitsWithin({ shape, strides, offset }: Layout, length: number): boolean {
  if (strides.length !== shape.length || ![offset, ...strides].every(Number.isSafeInteger)) {
    return false;
  }
  let lowest = offset;
  let highest = offset;
  for (const [axis, size] of shape.entries()) {
    const reach = (size - 1) * itemAt(strides, axis);
    lowest += Math.min(reach, 0);
    highest += Math.max(reach, 0);
  }
  return shape.includes(0) || (lowest >= 0 && highest < length);
}

export function permuteLayout(layout: Layout, axes: readonly number[]): Layout {
  return {
    shape: axes.map((axis) => itemAt(layout.shape, axis)),
    strides: axes.map((axis) => itemAt(layout.strides, axis)),
    offset: layout.offset,
  };
}

export function transposeLayout(layout: Layout): Layout {
  return permuteLayout(layout, range(layout.shape.length).reverse());
}

/** The shape must be one that the layout's broadcasts to. */
export function broadcastLayout(layout: Layout, shape: readonly number[]): Layout {
  const added = shape.length - layout.shape.length;
  const strides = shape.map((size, axis) =>
    layout.shape[axis - added] === size ? itemAt(layout.strides, axis - added) : 0,
  );
  return { shape, strides, offset: layout.offset };
}

interface Run {
  size: number;
  stride: number;
}

/** The axes, with neighbours merged wherever one stride walks through both. */
function runsOf({ shape, strides }: Layout): Run[] {
  const runs: Run[] = [];
  for (const [axis, size] of shape.entries()) {
    if (size === 1) {
      continue;
    }
    const stride = itemAt(strides, axis);
    const outer = runs.at(-1);
    if (outer?.stride === size * stride) {
      outer.size *= size;
      outer.stride = stride;
    } else {
      runs.push({ size, stride });
    }
  }
  return runs;
}

/** The same elements, in row-major order, in another shape. Undefined if that takes a copy. */
export function reshapeLayout(layout: Layout, shape: readonly number[]): Layout | undefined {
  const strides = denseStrides(shape, "C");
  if (isDense(layout, "C")) {
    return { shape, strides, offset: layout.offset };
  }
  // Each new axis must be cut from a single run.
  const runs = runsOf(layout);
  for (const [axis, size] of shape.entries()) {
    if (size === 1) {
      continue;
    }
    const run = itemAt(runs, 0);
    if (run.size % size !== 0) {
      return undefined;
    }
    run.size /= size;
    strides[axis] = run.size * run.stride;
    if (run.size === 1) {
      runs.shift();
    }
  }
  return { shape, strides, offset: layout.offset };
}

/** Visits the elements in row-major order. `position` counts them. */
export function forEachOffset(
  { shape, strides, offset }: Layout,
  visit: (offset: number, position: number) => void,
): void {
  let position = 0;
  const walk = (axis: number, start: number): void => {
    if (axis === shape.length) {
      visit(start, position++);
      return;
    }
    const [size, stride] = [itemAt(shape, axis), itemAt(strides, axis)];
    for (let index = 0; index < size; index++) {
      walk(axis + 1, start + index * stride);
    }
  };
  walk(0, offset);
}
