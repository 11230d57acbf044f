// Arrays as text: aligned columns, with the middle of a large array left out.

import type { DType } from "../engine/dtype.js";
import { fixedCount, formatShape, ShapeError } from "../graph/shape.js";
import type { StridedArray } from "../ops/leaves.js";
import { itemAt, range } from "../support/lists.js";
import type { Layout } from "./layout.js";
import { readElement, type Scalar } from "./values.js";

export interface PrintOptions {
  /** Significant digits of a fraction. Default: 6. */
  readonly precision?: number;
  /** An array with more elements shows only the ends of each axis. Default: 1000. */
  readonly threshold?: number;
}

const EDGE_ITEMS = 3;
const LINE_WIDTH = 80;
const GAP = "...";

type Cells = string | Cells[];

function formatElement(value: Scalar, dtype: DType, precision: number): string {
  const largestExact = dtype === "float32" ? 2 ** 24 : 2 ** 53;
  if (typeof value !== "number" || dtype === "int32") {
    return String(value);
  }
  if (Number.isInteger(value) && Math.abs(value) <= largestExact) {
    return String(value);
  }
  return String(Number(value.toPrecision(precision)));
}

/** Undefined stands for the indices that are left out. */
function shownIndices(size: number, isAbridged: boolean): (number | undefined)[] {
  if (!isAbridged || size <= 2 * EDGE_ITEMS) {
    return range(size);
  }
  const edge = range(EDGE_ITEMS);
  return [...edge, undefined, ...edge.map((index) => size - EDGE_ITEMS + index)];
}

function wrapRow(items: readonly string[], indent: string, width: number): string {
  const perLine = Math.max(1, Math.floor((LINE_WIDTH - indent.length) / (width + 2)));
  const lines: string[] = [];
  for (let start = 0; start < items.length; start += perLine) {
    lines.push(items.slice(start, start + perLine).join(", "));
  }
  return lines.join(`,\n${indent}`);
}

function render(cells: Cells, axis: number, rank: number, width: number): string {
  if (typeof cells === "string") {
    return cells === GAP ? cells : cells.padStart(width);
  }
  const items = cells.map((item) => render(item, axis + 1, rank, width));
  const indent = " ".repeat(axis + 1);
  if (axis === rank - 1) {
    return `[${wrapRow(items, indent, width)}]`;
  }
  return `[${items.join(`,${"\n".repeat(rank - axis - 1)}${indent}`)}]`;
}

export function formatArray(array: StridedArray & Layout, options: PrintOptions): string {
  const { precision = 6, threshold = 1000 } = options;
  if (!Number.isInteger(precision) || precision < 1 || precision > 100) {
    const expected = "a precision from 1 to 100";
    throw new ShapeError({ op: "toString", expected, received: `${precision}` });
  }
  const { shape, strides, dtype } = array;
  const count = fixedCount(shape);
  if (count === 0) {
    return "[]";
  }
  let width = 0;
  const collect = (axis: number, offset: number): Cells => {
    if (axis === shape.length) {
      const text = formatElement(readElement(array, offset), dtype, precision);
      width = Math.max(width, text.length);
      return text;
    }
    return shownIndices(itemAt(shape, axis), count > threshold).map((index) =>
      index === undefined ? GAP : collect(axis + 1, offset + index * itemAt(strides, axis)),
    );
  };
  const cells = collect(0, array.offset);
  return render(cells, 0, shape.length, width);
}

export function describeArray({ dtype, shape }: StridedArray): string {
  return `${dtype} ${formatShape(shape)}`;
}
