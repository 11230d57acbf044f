// Finds out from a layer's graph whether padding could reach its result.

import type { Dim } from "../graph/dims.js";
import { type Node, nodesUnder, type Tensor } from "../graph/tensor.js";
import { dependsOnTime } from "./steps.js";

/** Ops that work along the last axis of their first input. */
const ALONG_LAST_AXIS = new Set(["matmul", "softmax", "logSoftmax", "softmaxCrossEntropy"]);

/** Whether anything between `inputs` and `result` combines steps, or counts them. */
export function mixesSteps(inputs: readonly Tensor[], result: Tensor): boolean {
  return nodesUnder([result], (tensor) => inputs.includes(tensor)).some(worksAlongTime);
}

export function worksAlongTime({ op, inputs, outputs, options }: Node): boolean {
  const { axis, axes, size } = options as { axis?: number; axes?: number[]; size?: Dim };
  if (op.name === "size") {
    return dependsOnTime([size ?? 0]);
  }
  const hasTime = ({ shape }: Tensor): boolean => dependsOnTime(shape);
  if (inputs.some(hasTime) && !outputs.some(hasTime)) {
    return true;
  }
  const named = axes ?? (axis === undefined ? [] : [axis]);
  const worked = ALONG_LAST_AXIS.has(op.name) ? [-1] : named;
  return dependsOnTime(worked.map((at) => inputs[0]?.shape.at(at) ?? 0));
}
