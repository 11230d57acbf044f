// One array from several.

import { ShapeError } from "../graph/shape.js";
import type { Tensor } from "../graph/tensor.js";
import { where as choose } from "../ops/logic.js";
import { concat as concatTensors, stack as stackTensors } from "../ops/slicing.js";
import { itemAt } from "../support/lists.js";
import { compute } from "./compute.js";
import { NDArray } from "./ndarray.js";
import { type ArrayOperand, toCommonType, toTensor } from "./operands.js";
import { describeValue } from "./values.js";

function partsOf(op: string, parts: readonly ArrayOperand[]): Tensor[] {
  if (!Array.isArray(parts) || parts.length === 0) {
    const expected = "a list of one array or more";
    throw new ShapeError({ op, expected, received: describeValue(parts) });
  }
  return toCommonType(op, parts);
}

/** Joins arrays along an axis that they have. */
export function concat(parts: readonly ArrayOperand[], axis = 0): NDArray {
  return new NDArray(compute(concatTensors(partsOf("concat", parts), axis)));
}

/** Joins arrays of one shape along a new axis. */
export function stack(parts: readonly ArrayOperand[], axis = 0): NDArray {
  return new NDArray(compute(stackTensors(partsOf("stack", parts), axis)));
}

/** `ifTrue` where `test` is not 0, and `ifFalse` elsewhere. All three broadcast. */
export function where(test: ArrayOperand, ifTrue: ArrayOperand, ifFalse: ArrayOperand): NDArray {
  const branches = toCommonType("where", [ifTrue, ifFalse]);
  const truths = toTensor("where", test, "bool");
  return new NDArray(compute(choose(truths, itemAt(branches, 0), itemAt(branches, 1))));
}
