import { createArray, DTYPES, type DType, type TypedArray } from "../engine/dtype.js";
import { fixedCount, formatShape, ShapeError } from "../graph/shape.js";
import { borrow, type StridedArray } from "../ops/leaves.js";
import { cast } from "../ops/logic.js";
import { store } from "./compute.js";
import { denseStrides, fitsWithin, isDense, type Layout, type Order } from "./layout.js";
import { describeArray, formatArray, type PrintOptions } from "./print.js";
import {
  allocate,
  checkChoice,
  checkFixedShape,
  checkOptions,
  type NestedList,
  readElement,
  type Scalar,
  toNested,
} from "./values.js";

const MEMORY_CLASSES = new Map(DTYPES.map((dtype) => [dtype, createArray(dtype, 0).constructor]));

function checkMemory(array: StridedArray & Layout): void {
  const { data, dtype, strides, offset } = array;
  checkChoice("NDArray", dtype, DTYPES);
  const memoryClass = MEMORY_CLASSES.get(dtype);
  if (memoryClass !== undefined && !(data instanceof memoryClass)) {
    throw new ShapeError({
      op: "NDArray",
      expected: `a ${memoryClass.name} for ${dtype}`,
      received: "other data",
      hint: "Use nd.array to convert values.",
    });
  }
  if (!fitsWithin(array, data.length)) {
    throw new ShapeError({
      op: "NDArray",
      expected: `a layout within the ${data.length} elements of the data`,
      received: `${describeArray(array)} with strides ${formatShape(strides)} from ${offset}`,
    });
  }
}

/** The memory of an NDArray: what it holds, and how that is read, copied and printed. */
export abstract class ArrayCore implements StridedArray, Layout {
  /** All of the memory that this array and its views share. */
  readonly data: TypedArray;
  readonly dtype: DType;
  readonly shape: readonly number[];
  /** In elements. */
  readonly strides: readonly number[];
  readonly offset: number;

  /** Shares the memory of `source`. */
  constructor({ data, dtype, shape, strides, offset = 0 }: StridedArray) {
    checkFixedShape("NDArray", shape);
    this.data = data;
    this.dtype = dtype;
    this.shape = Object.freeze([...shape]);
    // Adding zero turns -0 into 0.
    this.strides = Object.freeze((strides ?? denseStrides(shape, "C")).map((step) => step + 0));
    this.offset = shape.includes(0) ? 0 : offset;
    checkMemory(this);
  }

  /** The number of axes. */
  get rank(): number {
    return this.shape.length;
  }

  /** The number of elements. */
  get size(): number {
    return fixedCount(this.shape);
  }

  /** Whether the elements lie side by side in this order. */
  isContiguous(order: Order = "C"): boolean {
    checkChoice("isContiguous", order, ["C", "F"]);
    return isDense(this, order);
  }

  /** The same values in fresh memory. */
  copy(order: Order = "C"): this {
    return this.astype(this.dtype, order);
  }

  /** A copy in another type. Floats truncate and saturate, NaN gives 0, and integers wrap. */
  astype(dtype: DType, order: Order = "C"): this {
    checkChoice("copy", order, ["C", "F"]);
    const { shape } = this;
    const data = allocate("astype", shape, dtype);
    const result = this.wrap({ data, dtype, shape, strides: denseStrides(shape, order) });
    store(result, cast(borrow(this), dtype));
    return result;
  }

  /** The value of an array with one element. */
  item(): Scalar {
    if (this.size !== 1) {
      throw new ShapeError({
        op: "item",
        expected: "an array with one element",
        received: formatShape(this.shape),
        hint: "Pick one with at(), or take them all with toArray().",
      });
    }
    return readElement(this, this.offset);
  }

  /** Nested lists; a plain value if there are no axes. */
  toArray(): NestedList {
    return toNested(this);
  }

  /** A flat copy of the elements. */
  toTypedArray(order: Order = "C"): TypedArray {
    return this.copy(order).data;
  }

  toString(options: PrintOptions = {}): string {
    checkOptions("toString", options, ["precision", "threshold"]);
    return formatArray(this, options);
  }

  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return `NDArray ${describeArray(this)}\n${this.toString()}`;
  }

  protected wrap(source: StridedArray): this {
    return new (this.constructor as new (source: StridedArray) => this)(source);
  }
}
