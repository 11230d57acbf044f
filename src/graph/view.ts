import type { DType, TypedArray } from "../engine/dtype.js";
import { itemAt } from "../support/lists.js";
import { type Dim, multiplyDims } from "./dims.js";
import { elementCount, type Shape, sameShape } from "./shape.js";

/** A run of memory. One with neither a name nor data is temporary, and the compiler places it. */
export interface Storage {
  readonly dtype: DType;
  readonly length: Dim;
  /** Supplied or read by the caller. */
  readonly name?: string;
  readonly data?: TypedArray;
  /** The one value of a constant, which a kernel may take as an immediate. */
  readonly literal?: number;
}

/** Where a tensor's elements lie. The offset and strides count elements. */
export interface View {
  readonly storage: Storage;
  readonly offset: Dim;
  readonly shape: Shape;
  readonly strides: readonly Dim[];
}

export function rowMajorStrides(shape: Shape): Dim[] {
  return shape.map((_, axis) => multiplyDims(...shape.slice(axis + 1)));
}

export function denseView(storage: Storage, shape: Shape): View {
  return { storage, offset: 0, shape, strides: rowMajorStrides(shape) };
}

export function isContiguous({ shape, strides }: Pick<View, "shape" | "strides">): boolean {
  const dense = rowMajorStrides(shape);
  return shape.every((dim, axis) => dim === 1 || strides[axis] === dense[axis]);
}

/** Whether the view is all of its storage, in order. */
export function coversStorage(view: View): boolean {
  return (
    view.offset === 0 && elementCount(view.shape) === view.storage.length && isContiguous(view)
  );
}

/** Whether both reach the same element at every position. */
export function sameView(left: View, right: View): boolean {
  return (
    left.storage === right.storage &&
    left.offset === right.offset &&
    sameShape(left.shape, right.shape) &&
    left.shape.every((dim, axis) => dim === 1 || left.strides[axis] === right.strides[axis])
  );
}

/** The shape must be one that the view's broadcasts to. */
export function broadcastView(view: View, shape: Shape): View {
  const added = shape.length - view.shape.length;
  const strides = shape.map((dim, axis) =>
    view.shape[axis - added] === dim ? itemAt(view.strides, axis - added) : 0,
  );
  return { ...view, shape, strides };
}

export function permuteView(view: View, order: readonly number[]): View {
  return {
    ...view,
    shape: order.map((axis) => itemAt(view.shape, axis)),
    strides: order.map((axis) => itemAt(view.strides, axis)),
  };
}

/** The same elements in another shape, or undefined if that takes a copy. */
export function reshapeView(view: View, shape: Shape): View | undefined {
  if (isContiguous(view)) {
    return { ...view, shape, strides: rowMajorStrides(shape) };
  }
  const withoutOnes = (dims: Shape): Shape => dims.filter((dim) => dim !== 1);
  if (!sameShape(withoutOnes(view.shape), withoutOnes(shape))) {
    return undefined;
  }
  const strides = view.strides.filter((_, axis) => view.shape[axis] !== 1);
  return { ...view, shape, strides: shape.map((dim) => (dim === 1 ? 0 : (strides.shift() ?? 0))) };
}
