import {
  fixedCount,
  formatShape,
  type Shape,
  ShapeError,
  sameShape,
  tryBroadcast,
} from "../graph/shape.js";
import type { Tensor } from "../graph/tensor.js";
import { gather } from "../ops/gather.js";
import { borrow } from "../ops/leaves.js";
import { scatter } from "../ops/scatter.js";
import { broadcast, reshape } from "../ops/shaping.js";
import { itemAt } from "../support/lists.js";
import { checkWritable, compute, store } from "./compute.js";
import type { ArrayCore } from "./core.js";
import { type Index, resolvePoint } from "./indices.js";
import { type ArrayOperand, toTensor } from "./operands.js";
import { type Picks, select } from "./selection.js";
import { describeValue, isScalar, readElement, type Scalar, toElement } from "./values.js";
import { ArrayViews } from "./views.js";

/** The view, with the axes that are picked from merged into one. */
function mergePicked(view: ArrayCore, { axis, axisCount }: Picks): Tensor {
  const merged = fixedCount(view.shape.slice(axis, axis + axisCount));
  return reshape(borrow(view), view.shape.toSpliced(axis, axisCount, merged));
}

/** Broadcasts a value to its place. As in NumPy, it may have extra leading axes of size 1. */
function fitTo(op: string, value: Tensor, shape: Shape): Tensor {
  const common = tryBroadcast([value.shape, shape]);
  const extra = (common?.length ?? 0) - shape.length;
  if (common === undefined || !sameShape(common, [...new Array(extra).fill(1), ...shape])) {
    const expected = `a value that broadcasts to ${formatShape(shape)}`;
    throw new ShapeError({ op, expected, received: formatShape(value.shape) });
  }
  return reshape(broadcast(value, common), shape);
}

/** The methods of an NDArray that read and assign parts of it. */
export abstract class ArrayIndexing extends ArrayViews {
  /** One element, by an index for each axis. */
  at(...point: readonly number[]): Scalar {
    return readElement(this, this.offsetOf("at", point));
  }

  /** A view; or a copy, if there is a list or a mask among the indices. */
  get(...indices: readonly Index[]): this {
    const { layout, picks } = select("get", this, indices);
    const view = this.view(layout);
    if (picks === undefined) {
      return view;
    }
    return this.wrap(
      compute(gather(mergePicked(view, picks), borrow(picks.positions), picks.axis)),
    );
  }

  /** Assigns to what `get(...indices)` reads. The value is broadcast, and cast to this type. */
  set(indices: readonly Index[], value: ArrayOperand): this {
    if (!Array.isArray(indices)) {
      throw new ShapeError({
        op: "set",
        expected: "a list with one index for each axis",
        received: describeValue(indices),
        hint: "Write set([index], value).",
      });
    }
    checkWritable("set", this);
    const isPoint = indices.length === this.rank && indices.every((at) => typeof at === "number");
    if (isPoint && isScalar(value)) {
      this.data[this.offsetOf("set", indices)] = toElement("set", value, this.dtype);
      return this;
    }
    const { layout, picks } = select("set", this, indices);
    const view = this.view(layout);
    const source = toTensor("set", value, this.dtype);
    if (picks === undefined) {
      store(view, fitTo("set", source, view.shape));
      return this;
    }
    const { axis, axisCount, positions } = picks;
    const updates = fitTo("set", source, view.shape.toSpliced(axis, axisCount, ...positions.shape));
    const updated = scatter(mergePicked(view, picks), borrow(positions), updates, axis);
    store(view, reshape(updated, view.shape));
    return this;
  }

  /** Overwrites every element. The value is broadcast, and cast to this type. */
  assign(value: ArrayOperand): this {
    checkWritable("assign", this);
    store(this, fitTo("assign", toTensor("assign", value, this.dtype), this.shape));
    return this;
  }

  /** Views of the entries of the first axis. */
  *[Symbol.iterator](): Generator<this> {
    if (this.rank === 0) {
      throw new ShapeError({ op: "iterate", expected: "one axis or more", received: "[]" });
    }
    for (let index = 0; index < itemAt(this.shape, 0); index++) {
      yield this.get(index);
    }
  }

  private offsetOf(op: string, point: readonly number[]): number {
    if (point.length !== this.rank) {
      const expected = `one index for each axis of ${formatShape(this.shape)}`;
      throw new ShapeError({ op, expected, received: formatShape(point) });
    }
    let offset = this.offset;
    for (const [axis, index] of point.entries()) {
      offset += resolvePoint(op, index, axis, this.shape) * itemAt(this.strides, axis);
    }
    return offset;
  }
}
