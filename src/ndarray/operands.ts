// What may stand beside an array in an op, and the type that the op then works in.

import { type DType, isFloat, promote } from "../engine/dtype.js";
import type { Tensor } from "../graph/tensor.js";
import { borrow } from "../ops/leaves.js";
import { cast } from "../ops/logic.js";
import { ArrayCore } from "./core.js";
import { fromNested, isScalar, type NestedValues, type Scalar } from "./values.js";

/** An array, a plain value, or nested lists of values. */
export type ArrayOperand = ArrayCore | NestedValues;

/** NumPy's rule: float32 cannot hold every int32 or int64, so they meet in float64. */
function commonType(dtypes: readonly DType[]): DType {
  const widest = promote(...dtypes);
  const hasWideIntegers = dtypes.includes("int32") || dtypes.includes("int64");
  return widest === "float32" && hasWideIntegers ? "float64" : widest;
}

/** A plain value takes the type of the arrays beside it, if it fits that type. */
function scalarType(value: Scalar, beside: DType): DType {
  if (isFloat(beside) || typeof value === "boolean") {
    return beside;
  }
  if (typeof value === "number" && !Number.isSafeInteger(value)) {
    return "float64";
  }
  if (beside === "uint8" && value >= 0 && value <= 255) {
    return beside;
  }
  const fitsInt32 = value >= -(2 ** 31) && value < 2 ** 31;
  return fitsInt32 && (beside === "uint8" || beside === "int32") ? "int32" : "int64";
}

/** With `dtype`, plain values must fit that type, and arrays are cast to it. */
export function toTensor(op: string, operand: ArrayOperand, dtype?: DType): Tensor {
  const tensor = borrow(operand instanceof ArrayCore ? operand : fromNested(op, operand, dtype));
  return cast(tensor, dtype ?? tensor.dtype);
}

/** The operands, all in one type. */
export function toCommonType(op: string, operands: readonly ArrayOperand[]): Tensor[] {
  const items = operands.map((operand) => (isScalar(operand) ? operand : toTensor(op, operand)));
  const arrayTypes = items.flatMap((item) => (isScalar(item) ? [] : [item.dtype]));
  const beside = arrayTypes.length === 0 ? undefined : commonType(arrayTypes);
  const tensors = items.map((item) =>
    isScalar(item) ? toTensor(op, item, beside && scalarType(item, beside)) : item,
  );
  const dtype = commonType(tensors.map((tensor) => tensor.dtype));
  return tensors.map((tensor) => cast(tensor, dtype));
}

/** Integers become float64. */
export function toFloat(x: Tensor): Tensor {
  return isFloat(x.dtype) ? x : cast(x, "float64");
}
