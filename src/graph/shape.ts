import * as z from "zod";
import { DTYPES, type DType } from "../engine/dtype.js";
import { UserError } from "../support/errors.js";
import { DIM_PATTERN, type Dim, multiplyDims } from "./dims.js";

export type Shape = readonly Dim[];

export interface TensorType {
  readonly shape: Shape;
  readonly dtype: DType;
}

export const dimSchema = z.union([z.int().nonnegative(), z.string().regex(DIM_PATTERN)]);
export const shapeSchema = z
  .array(dimSchema)
  .readonly()
  .describe("The result's shape. A size is a number, or a product with symbols such as `2*batch`.");
export const dtypeSchema = z.enum(DTYPES).describe("The type of the result's elements.");

interface ShapeProblem {
  /** Absent when the caller names the place itself, as a network does for its layers. */
  readonly op?: string;
  readonly expected: string;
  readonly received: string;
  readonly hint?: string;
}

/** An op was given shapes, axes, indices or types that it cannot take. */
export class ShapeError extends UserError {
  readonly op: string | undefined;
  readonly expected: string;
  readonly received: string;

  constructor({ op, expected, received, hint }: ShapeProblem) {
    super({
      code: "bad-shape",
      message: `${op === undefined ? "" : `${op}: `}expected ${expected}, got ${received}`,
      hint: hint ?? "Change the arguments so that they fit.",
    });
    this.op = op;
    this.expected = expected;
    this.received = received;
  }
}

export function formatShape(shape: Shape): string {
  return `[${shape.join(", ")}]`;
}

export function formatShapes(types: readonly { readonly shape: Shape }[]): string {
  return types.map(({ shape }) => formatShape(shape)).join(" and ");
}

export function sameShape(left: Shape, right: Shape): boolean {
  return left.length === right.length && left.every((dim, axis) => dim === right[axis]);
}

export function elementCount(shape: Shape): Dim {
  return multiplyDims(...shape);
}

/** [everything before, the `rank` axes from `axis`, everything after] */
export function shapeAround(shape: Shape, axis: number, rank: number): Shape {
  const groups = [shape.slice(0, axis), shape.slice(axis, axis + rank), shape.slice(axis + rank)];
  return groups.map(elementCount);
}

/** The number of elements of a shape without symbols. */
export function fixedCount(shape: readonly number[]): number {
  return shape.reduce((count, size) => count * size, 1);
}

export function isFixed(shape: Shape): shape is readonly number[] {
  return shape.every((dim) => typeof dim === "number");
}

export function checkShape(op: string, shape: Shape): void {
  const isValid = (dim: Dim): boolean =>
    typeof dim === "string" ? DIM_PATTERN.test(dim) : Number.isSafeInteger(dim) && dim >= 0;
  if (!shape.every(isValid)) {
    throw new ShapeError({ op, expected: "sizes of 0 or more", received: formatShape(shape) });
  }
}

/** The axis counted from the front. Negative axes count from the back. */
export function resolveAxis(op: string, axis: number, shape: Shape, rank = shape.length): number {
  if (!Number.isInteger(axis) || axis < -rank || axis >= rank) {
    const choices = rank === 0 ? "no axis" : `an axis from ${-rank} to ${rank - 1}`;
    throw new ShapeError({
      op,
      expected: `${choices} for ${formatShape(shape)}`,
      received: `${axis}`,
    });
  }
  return axis < 0 ? axis + rank : axis;
}

/** Keeps the order given. */
export function resolveAxes(op: string, axes: readonly number[], shape: Shape): number[] {
  const resolved = axes.map((axis) => resolveAxis(op, axis, shape));
  if (new Set(resolved).size !== resolved.length) {
    const expected = `each axis of ${formatShape(shape)} at most once`;
    throw new ShapeError({ op, expected, received: formatShape(axes) });
  }
  return resolved;
}

/** NumPy's rule: shapes align at the back, and a size of 1 stretches. Undefined if they clash. */
export function tryBroadcast(shapes: readonly Shape[]): Shape | undefined {
  const rank = Math.max(0, ...shapes.map((shape) => shape.length));
  const result: Dim[] = new Array<Dim>(rank).fill(1);
  for (const shape of shapes) {
    for (const [index, dim] of shape.entries()) {
      const axis = rank - shape.length + index;
      if (result[axis] === 1) {
        result[axis] = dim;
      } else if (dim !== 1 && dim !== result[axis]) {
        return undefined;
      }
    }
  }
  return result;
}

export function broadcastShapes(op: string, types: readonly { readonly shape: Shape }[]): Shape {
  const shape = tryBroadcast(types.map((type) => type.shape));
  if (shape === undefined) {
    throw new ShapeError({
      op,
      expected: "shapes that broadcast together",
      received: formatShapes(types),
      hint: "Counted from the last axis, sizes must be equal or 1.",
    });
  }
  return shape;
}
