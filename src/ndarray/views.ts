import { fixedCount, formatShape, resolveAxes, resolveAxis, ShapeError } from "../graph/shape.js";
import { borrow } from "../ops/leaves.js";
import { broadcast, completeShape, permute, reshape } from "../ops/shaping.js";
import { concat } from "../ops/slicing.js";
import { itemAt, range } from "../support/lists.js";
import { compute } from "./compute.js";
import { ArrayCore } from "./core.js";
import {
  broadcastLayout,
  type Layout,
  type Order,
  permuteLayout,
  reshapeLayout,
  transposeLayout,
} from "./layout.js";
import { toTensor } from "./operands.js";
import { checkChoice, checkFixedShape, checkList, type Scalar } from "./values.js";

/** One axis or several. Negative axes count from the back. */
export type Axes = number | readonly number[];

/** The same amount on every side, or [before, after] for each axis. */
export type Padding = number | readonly (readonly [before: number, after: number])[];

/** The methods of an NDArray that rearrange its elements. Most give views. */
export abstract class ArrayViews extends ArrayCore {
  /** A view if the strides allow one, else a copy. One size may be -1. */
  reshape(shape: readonly number[], order: Order = "C"): this {
    checkList("reshape", "a shape", shape);
    checkChoice("reshape", order, ["C", "F"]);
    const sizes = completeShape(this.shape, shape).map(Number);
    if (
      sizes.some((size) => !Number.isInteger(size) || size < 0) ||
      fixedCount(sizes) !== this.size
    ) {
      const expected = `a shape with the ${this.size} elements of ${formatShape(this.shape)}`;
      throw new ShapeError({ op: "reshape", expected, received: formatShape(shape) });
    }
    if (order === "F") {
      return this.transpose().reshape(sizes.reverse()).transpose();
    }
    const layout = reshapeLayout(this, sizes);
    return layout === undefined ? this.copy().reshape(sizes) : this.view(layout);
  }

  /** All elements along one axis: a view if the strides allow one. */
  ravel(order: Order = "C"): this {
    return this.reshape([this.size], order);
  }

  /** A view with the axes in reverse order. */
  transpose(): this {
    return this.view(transposeLayout(this));
  }

  /** Short for `transpose()`. */
  get T(): this {
    return this.transpose();
  }

  /** A view whose axis i is axis `axes[i]` of this array. */
  permute(axes: readonly number[]): this {
    checkList("permute", "the axes", axes);
    const order = resolveAxes("permute", axes, this.shape);
    if (order.length !== this.rank) {
      const expected = `every axis of ${formatShape(this.shape)}`;
      throw new ShapeError({ op: "permute", expected, received: formatShape(axes) });
    }
    return this.view(permuteLayout(this, order));
  }

  swapAxes(first: number, second: number): this {
    const one = resolveAxis("swapAxes", first, this.shape);
    const other = resolveAxis("swapAxes", second, this.shape);
    return this.permute(range(this.rank).with(one, other).with(other, one));
  }

  /** A view in which axis `from` has become axis `to`, and the others keep their order. */
  moveAxis(from: number, to: number): this {
    const moved = resolveAxis("moveAxis", from, this.shape);
    const others = range(this.rank).toSpliced(moved, 1);
    return this.permute(others.toSpliced(resolveAxis("moveAxis", to, this.shape), 0, moved));
  }

  /** A view in which `axis` lies just before the one that was axis `start`. */
  rollAxis(axis: number, start = 0): this {
    const moved = resolveAxis("rollAxis", axis, this.shape);
    const before = start === this.rank ? start : resolveAxis("rollAxis", start, this.shape);
    return this.moveAxis(moved, moved < before ? before - 1 : before);
  }

  /** A view with a new axis of size 1. */
  expandDims(axis: number): this {
    const at = resolveAxis("expandDims", axis, this.shape, this.rank + 1);
    return this.reshape(this.shape.toSpliced(at, 0, 1));
  }

  /** A view without these axes of size 1; by default, without any. */
  squeeze(axes?: Axes): this {
    const ones = range(this.rank).filter((axis) => this.shape[axis] === 1);
    const dropped = resolveAxes("squeeze", [axes ?? ones].flat(), this.shape);
    if (!dropped.every((axis) => ones.includes(axis))) {
      const expected = `axes of size 1 in ${formatShape(this.shape)}`;
      throw new ShapeError({ op: "squeeze", expected, received: formatShape(dropped) });
    }
    return this.reshape(this.shape.filter((_, axis) => !dropped.includes(axis)));
  }

  /** A view that runs backwards along these axes; by default, along all. */
  flip(axes: Axes = range(this.rank)): this {
    const strides = [...this.strides];
    let offset = this.offset;
    for (const axis of resolveAxes("flip", [axes].flat(), this.shape)) {
      const stride = itemAt(strides, axis);
      offset += (itemAt(this.shape, axis) - 1) * stride;
      strides[axis] = -stride;
    }
    return this.view({ shape: this.shape, strides, offset });
  }

  /** A view that repeats elements to fill a shape. Repeated elements cannot be written. */
  broadcastTo(shape: readonly number[]): this {
    checkFixedShape("broadcastTo", shape);
    // The op refuses a shape that does not fit.
    broadcast(borrow(this), shape);
    return this.view(broadcastLayout(this, shape));
  }

  /** A copy whose elements have moved `shift` places along an axis, wrapping round. */
  roll(shift: number, axis?: number): this {
    if (!Number.isSafeInteger(shift)) {
      throw new ShapeError({ op: "roll", expected: "a whole shift", received: `${shift}` });
    }
    if (axis === undefined) {
      return this.ravel().roll(shift, 0).reshape(this.shape);
    }
    const at = resolveAxis("roll", axis, this.shape);
    const size = itemAt(this.shape, at);
    const cut = size === 0 ? 0 : (size - (shift % size)) % size;
    const offset = this.offset + cut * itemAt(this.strides, at);
    const { strides } = this;
    const tail = this.view({ shape: this.shape.with(at, size - cut), strides, offset });
    const head = this.view({ shape: this.shape.with(at, cut), strides, offset: this.offset });
    return this.wrap(compute(concat([borrow(tail), borrow(head)], at)));
  }

  /** A copy that repeats the whole array along each axis. `repeats` aligns with the last axes. */
  tile(repeats: number | readonly number[]): this {
    const given = [repeats].flat();
    checkFixedShape("tile", given);
    const rank = Math.max(this.rank, given.length);
    const widen = (sizes: readonly number[]): number[] =>
      range(rank).map((axis) => sizes[axis - rank + sizes.length] ?? 1);
    const [sizes, counts] = [widen(this.shape), widen(given)];
    const repeated = broadcast(reshape(borrow(this), sizes), [...counts, ...sizes]);
    const paired = permute(
      repeated,
      range(rank).flatMap((axis) => [axis, rank + axis]),
    );
    const shape = sizes.map((size, axis) => size * itemAt(counts, axis));
    return this.wrap(compute(reshape(paired, shape)));
  }

  /** A copy with a border of `value`. */
  pad(widths: Padding, value: Scalar = 0): this {
    const pairs = typeof widths === "number" ? this.shape.map(() => [widths, widths]) : widths;
    const isPair = (pair: readonly number[]): boolean =>
      pair.length === 2 && pair.every((width) => Number.isSafeInteger(width) && width >= 0);
    if (pairs.length !== this.rank || !pairs.every(isPair)) {
      throw new ShapeError({
        op: "pad",
        expected: `[before, after] of 0 or more for each axis of ${formatShape(this.shape)}`,
        received: JSON.stringify(widths),
      });
    }
    const filler = toTensor("pad", value, this.dtype);
    let padded = borrow(this);
    for (const [axis, pair] of pairs.entries()) {
      const sides = pair.map((width) => broadcast(filler, padded.shape.with(axis, width)));
      padded = concat(sides.toSpliced(1, 0, padded), axis);
    }
    return this.wrap(compute(padded));
  }

  protected view({ shape, strides, offset }: Layout): this {
    return this.wrap({ data: this.data, dtype: this.dtype, shape, strides, offset });
  }
}
