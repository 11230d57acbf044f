// A base's own outputs as the predictions for the targets.

import type { Tensor } from "../../graph/tensor.js";
import type { NetworkInterface } from "../../nn/blueprint.js";
import { losses } from "../../nn/losses/index.js";
import { cast } from "../../ops/logic.js";
import { reshape } from "../../ops/shaping.js";
import { itemAt } from "../../support/lists.js";
import type { Choice } from "../../support/registry.js";
import type { LoadedBase } from "./load.js";

type Target = NetworkInterface["targets"][string];

const SQUASHING_OPS = ["softmax", "sigmoid"];
const ORDER_KEEPING_OPS = ["reshape", "cast"];

/** The softmax or sigmoid that an output ends in, if it does. */
function squashingOf({ node }: Tensor): Tensor["node"] | undefined {
  if (ORDER_KEEPING_OPS.includes(node.op.name)) {
    return squashingOf(itemAt(node.inputs, 0));
  }
  return SQUASHING_OPS.includes(node.op.name) ? node : undefined;
}

function isNumeric(target: Target): boolean {
  return target.kind === "values" && target.areLabels !== true;
}

/** The loss that the config names, or one whose predictions are the base's own. */
export function lossFor(
  { options, outline }: LoadedBase,
  output: Tensor,
  target: Target,
): Choice | string {
  if (options.loss !== undefined) {
    return options.loss;
  }
  if (isNumeric(target)) {
    const stored = losses.choice().safeParse(outline.training.loss).data;
    const takesAnyValues = stored && losses.resolve(stored).entry.rawValues === undefined;
    const fits = takesAnyValues && losses.resolve(stored).entry.units({ kind: "values", size: 1 });
    return fits ? stored : "mse";
  }
  const isOneUnit = output.shape.length === 1 || output.shape.at(-1) === 1;
  if (target.kind === "classes" && isOneUnit) {
    return "binaryCrossEntropy";
  }
  const isSigmoid = squashingOf(output)?.op.name === "sigmoid";
  return isSigmoid || target.kind !== "classes" ? "sigmoidCrossEntropy" : "crossEntropy";
}

/** A loss that gives probabilities applies the softmax or sigmoid itself. */
export function rawOutput(output: Tensor, target: Target, loss: Choice | string): Tensor {
  const keepsValues = isNumeric(target) && losses.resolve(loss).entry.rawValues === undefined;
  const logits = keepsValues ? undefined : squashingOf(output)?.inputs[0];
  const shape = output.shape.length === 1 ? [...output.shape, 1] : output.shape;
  return reshape(cast(logits ?? output, "float32"), shape);
}
