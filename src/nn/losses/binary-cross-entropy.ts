import { negate } from "../../ops/arithmetic.js";
import { noOptions } from "../../ops/elementwise.js";
import { sigmoid } from "../../ops/functions.js";
import { where } from "../../ops/logic.js";
import { reshape } from "../../ops/shaping.js";
import { concat } from "../../ops/slicing.js";
import { softplus } from "../activations.js";
import { defineLoss } from "../loss.js";

export const binaryCrossEntropy = defineLoss({
  name: "binaryCrossEntropy",
  description: "For two classes: one sigmoid unit gives the probability of the second.",
  options: noOptions,
  units: (target) => (target.kind === "classes" && target.classes.length === 2 ? 1 : undefined),
  predict: (raw) => concat([sigmoid(negate(raw)), sigmoid(raw)], 1),
  perRow({ raw, labels }) {
    const logits = reshape(raw, labels.shape);
    return softplus(where(labels, negate(logits), logits));
  },
});
