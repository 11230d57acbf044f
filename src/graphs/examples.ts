// A caller's rows, in the form that the training loop takes.

import { BATCH } from "../graph/dims.js";
import { formatShape } from "../graph/shape.js";
import type { Tensor } from "../graph/tensor.js";
import type { NDArray } from "../ndarray/ndarray.js";
import { labelBuffer } from "../nn/trace.js";
import { placeholder } from "../ops/leaves.js";
import { cast } from "../ops/logic.js";
import { quote, UserError } from "../support/errors.js";
import { itemAt } from "../support/lists.js";
import type { Examples } from "../training/learner.js";
import { elementsOf, missingFeed } from "./feeds.js";

export function cannotFit(reason: string, hint: string): UserError {
  return new UserError({ code: "cannot-fit", message: `fit: ${reason}`, hint });
}

/** The training loop carries float32 as inputs, and whole numbers as int32 labels. */
export function batchStandIn(name: string, leaf: Tensor): Tensor {
  const { shape, dtype } = leaf;
  if (dtype === "float64" || dtype === "int64" || shape.lastIndexOf(BATCH) > 0) {
    throw cannotFit(
      `the placeholder ${quote(name)} is ${dtype} ${formatShape(shape)}`,
      'Batches are float32, int32, uint8 or bool, and only their first axis is "batch".',
    );
  }
  return dtype === "float32" ? leaf : cast(placeholder(labelBuffer(name), shape, "int32"), dtype);
}

export function findFeed(
  option: string,
  arrays: ReadonlyMap<string, NDArray>,
  name: string,
): NDArray {
  const array = arrays.get(name);
  if (array === undefined) {
    throw missingFeed(name, `Give it one under \`${option}\`.`);
  }
  return array;
}

export function toExamples(
  option: string,
  batched: ReadonlyMap<string, Tensor>,
  arrays: ReadonlyMap<string, NDArray>,
): Examples {
  const inputs: Record<string, Float32Array> = {};
  const targets: Record<string, Int32Array> = {};
  // A loss of the variables alone takes one step an epoch.
  let rows = 1;
  for (const name of batched.keys()) {
    const array = findFeed(option, arrays, name);
    rows = itemAt(array.shape, 0);
    if (array.dtype === "float32") {
      inputs[name] = elementsOf(array) as Float32Array;
    } else {
      targets[name] = array.astype("int32").data as Int32Array;
    }
  }
  if (rows === 0) {
    throw cannotFit(`\`${option}\` holds no rows`, "Give one row or more.");
  }
  return { rows, inputs, targets };
}
