// The values of constants and variables.

import { createArray, type DType, type TypedArray } from "../../engine/dtype.js";
import { decodeElements, ELEMENT_TYPES, type ElementType } from "../../ndarray/files/elements.js";
import { quote } from "../../support/errors.js";
import type { ModelSource } from "../model-source.js";
import { sizesOf, type TensorProto } from "./messages.js";
import { DATA_TYPES, REFERENCE_OFFSET } from "./wire-format.js";

export interface StoredArray {
  readonly shape: readonly number[];
  readonly dtype: DType;
  readonly data: TypedArray;
}

const RENAMED_TYPES = new Map([
  ["float", "float32"],
  ["double", "float64"],
  ["half", "float16"],
]);

export function typeName(dataType = 0): string {
  const name = DATA_TYPES[dataType % REFERENCE_OFFSET]?.toLowerCase() ?? `number ${dataType}`;
  return RENAMED_TYPES.get(name) ?? name;
}

/** Undefined for strings, complex and quantised numbers. */
export function elementTypeOf(name: string): ElementType | undefined {
  return Object.hasOwn(ELEMENT_TYPES, name) ? (name as ElementType) : undefined;
}

interface Claim {
  readonly name: string;
  readonly type: ElementType;
  readonly shape: readonly number[];
}

export function arrayOfBytes(source: ModelSource, claim: Claim, bytes: Uint8Array): StoredArray {
  const { name, type, shape } = claim;
  const { bytes: width, dtype } = ELEMENT_TYPES[type];
  const length = source.countOf(shape, quote(name)) * width;
  if (bytes.length !== length) {
    throw source.damaged(`${quote(name)} needs ${length} bytes, and holds ${bytes.length}`);
  }
  return { shape, dtype, data: decodeElements(bytes, type, "little", { file: source.path }) };
}

export function arrayOfProto(
  source: ModelSource,
  { name, type }: Omit<Claim, "shape">,
  tensor: TensorProto,
): StoredArray {
  const shape = sizesOf(tensor.tensorShape);
  if (tensor.tensorContent?.length) {
    return arrayOfBytes(source, { name, type, shape }, tensor.tensorContent);
  }
  const count = source.countOf(shape, quote(name));
  const listed = listedValues(source, type, tensor);
  if (listed.length > count) {
    throw source.damaged(`${quote(name)} claims ${count} values, and holds ${listed.length}`);
  }
  const { dtype } = ELEMENT_TYPES[type];
  const data = createArray(dtype, count);
  for (let index = 0; index < count; index++) {
    // The last value stands for all that follow it.
    const value = listed[Math.min(index, listed.length - 1)] ?? 0;
    data[index] = dtype === "int64" ? BigInt(value) : Number(value);
  }
  return { shape, dtype, data };
}

function listedValues(
  source: ModelSource,
  type: ElementType,
  tensor: TensorProto,
): ArrayLike<number | boolean | bigint> {
  if (type === "float16" || type === "bfloat16") {
    const bits = new Uint8Array(Uint16Array.from(tensor.halfVal).buffer);
    return decodeElements(bits, type, "little", { file: source.path });
  }
  const lists: Partial<Record<ElementType, readonly (number | boolean)[]>> = {
    float32: tensor.floatVal,
    float64: tensor.doubleVal,
    int64: tensor.int64Val,
    uint32: tensor.uint32Val,
    uint64: tensor.uint64Val,
    bool: tensor.boolVal,
  };
  return lists[type] ?? tensor.intVal;
}
