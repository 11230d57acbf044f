// Between JavaScript values and the elements of typed arrays.

import {
  byteSize,
  createArray,
  DTYPES,
  type DType,
  isFloat,
  type TypedArray,
} from "../engine/dtype.js";
import { withinMemory } from "../engine/memory.js";
import { checkShape, fixedCount, formatShape, ShapeError } from "../graph/shape.js";
import type { StridedArray } from "../ops/leaves.js";
import { quote, UserError } from "../support/errors.js";
import { itemAt } from "../support/lists.js";
import type { Layout } from "./layout.js";

/** An element of bool is a boolean, one of int64 a bigint, and any other a number. */
export type Scalar = number | bigint | boolean;

export type NestedValues = Scalar | TypedArray | readonly NestedValues[];

export type NestedList = Scalar | NestedList[];

const INTEGER_LIMITS: Partial<Record<DType, readonly [bigint, bigint]>> = {
  uint8: [0n, 255n],
  int32: [-(2n ** 31n), 2n ** 31n - 1n],
  int64: [-(2n ** 63n), 2n ** 63n - 1n],
};

export function isScalar(value: unknown): value is Scalar {
  return typeof value === "number" || typeof value === "bigint" || typeof value === "boolean";
}

export function describeValue(value: unknown): string {
  if (typeof value === "object" && value !== null) {
    return Array.isArray(value) ? `a list of ${value.length}` : "an object";
  }
  return typeof value === "string" ? quote(value) : String(value);
}

/** Refuses an option that is none of `choices`, which JavaScript callers can pass. */
export function checkChoice(op: string, given: unknown, choices: readonly unknown[]): void {
  if (!choices.includes(given)) {
    const expected = `one of ${choices.map(describeValue).join(", ")}`;
    throw new ShapeError({ op, expected, received: describeValue(given) });
  }
}

/** Refuses a key that would have no effect, such as a misspelt one. */
export function checkOptions(op: string, options: object, keys: readonly string[]): void {
  const isObject = typeof options === "object" && options !== null;
  const unknown = isObject ? Object.keys(options).find((key) => !keys.includes(key)) : undefined;
  if (!isObject || unknown !== undefined) {
    const expected = `options among { ${keys.join(", ")} }`;
    throw new ShapeError({ op, expected, received: describeValue(unknown ?? options) });
  }
}

export function checkList(op: string, role: string, given: unknown): void {
  if (!Array.isArray(given) || given.some((item) => typeof item !== "number")) {
    throw new ShapeError({
      op,
      expected: `${role} as a list of numbers`,
      received: describeValue(given),
      hint: "Write it in brackets, such as [2, 3].",
    });
  }
}

export function checkFixedShape(op: string, shape: readonly number[]): void {
  checkList(op, "a shape", shape);
  checkShape(op, shape);
}

export function allocate(op: string, shape: readonly number[], dtype: DType): TypedArray {
  checkFixedShape(op, shape);
  checkChoice(op, dtype, DTYPES);
  const count = fixedCount(shape);
  return withinMemory(count * byteSize(dtype), () => createArray(dtype, count));
}

export function readElement({ data, dtype }: StridedArray, offset: number): Scalar {
  const value = itemAt<number | bigint>(data, offset);
  return dtype === "bool" ? value !== 0 : value;
}

/** Fractions truncate. A value beyond an integer type is refused, where JavaScript would wrap it. */
export function toElement(op: string, value: Scalar, dtype: DType): number | bigint {
  if (isFloat(dtype)) {
    return Number(value);
  }
  const limits = INTEGER_LIMITS[dtype];
  if (limits === undefined) {
    return Number(value) === 0 ? 0 : 1;
  }
  const whole = typeof value === "bigint" ? value : Math.trunc(Number(value));
  if (!(whole >= limits[0] && whole <= limits[1])) {
    throw new UserError({
      code: "bad-value",
      message: `${op}: ${value} does not fit in ${dtype}, which holds ${limits.join(" to ")}`,
      hint: "Use a wider type, such as float64.",
    });
  }
  return dtype === "int64" ? BigInt(whole) : Number(whole);
}

function isList(values: unknown): values is ArrayLike<unknown> {
  return Array.isArray(values) || (ArrayBuffer.isView(values) && "length" in values);
}

function dtypeOfMemory(values: unknown): DType | undefined {
  const numeric = DTYPES.filter((dtype) => dtype !== "bool");
  return numeric.find((dtype) => values instanceof createArray(dtype, 0).constructor);
}

/** The shape that the first item at each depth implies, and the type that the values suggest. */
function survey(values: unknown): { shape: number[]; dtype: DType } {
  const shape: number[] = [];
  let memoryType: DType | undefined;
  let first = values;
  while (isList(first)) {
    shape.push(first.length);
    memoryType = Array.isArray(first) ? undefined : dtypeOfMemory(first);
    first = first[0];
  }
  const kind = typeof first;
  const isSameKind = (item: unknown): boolean =>
    Array.isArray(item) ? item.every(isSameKind) : typeof item === kind;
  if (memoryType === undefined && (kind === "boolean" || kind === "bigint") && isSameKind(values)) {
    return { shape, dtype: kind === "boolean" ? "bool" : "int64" };
  }
  return { shape, dtype: memoryType ?? "float64" };
}

/** A row-major copy of nested lists. */
export function fromNested(op: string, values: NestedValues, wanted?: DType): StridedArray {
  const { shape, dtype: found } = survey(values);
  const dtype = wanted ?? found;
  const data = allocate(op, shape, dtype);
  const path: number[] = [];
  let position = 0;
  const visit = (item: unknown): void => {
    const size = shape[path.length];
    if (size === undefined && isScalar(item)) {
      data[position++] = toElement(op, item, dtype);
    } else if (isList(item) && item.length === size) {
      for (let index = 0; index < size; index++) {
        path.push(index);
        visit(item[index]);
        path.pop();
      }
    } else {
      const place = path.length === 0 ? "" : ` at ${formatShape(path)} of ${formatShape(shape)}`;
      throw new ShapeError({
        op,
        expected: `${size === undefined ? "a number" : `a list of ${size}`}${place}`,
        received: describeValue(item),
        hint: "Give numbers, bigints or booleans, in lists of equal length.",
      });
    }
  };
  visit(values);
  return { data, dtype, shape };
}

export function toNested(array: StridedArray & Layout, axis = 0, start = array.offset): NestedList {
  if (axis === array.shape.length) {
    return readElement(array, start);
  }
  const stride = itemAt(array.strides, axis);
  return Array.from({ length: itemAt(array.shape, axis) }, (_, index) =>
    toNested(array, axis + 1, start + index * stride),
  );
}
