// Logic on bool tensors.

import type { Tensor } from "../../../graph/tensor.js";
import { cast, less, where } from "../../../ops/logic.js";
import { max, min, type ReduceOptions } from "../../../ops/reductions.js";

export function anyAlong(x: Tensor, axes: ReduceOptions["axes"], keepDims = false): Tensor {
  return less(0, max(cast(x, "float32"), { axes, keepDims }));
}

export function allAlong(x: Tensor, axes: ReduceOptions["axes"], keepDims = false): Tensor {
  return less(0, min(cast(x, "float32"), { axes, keepDims }));
}

export function both(left: Tensor, right: Tensor): Tensor {
  return where(left, right, left);
}

export function either(left: Tensor, right: Tensor): Tensor {
  return where(left, left, right);
}
