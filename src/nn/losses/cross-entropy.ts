import { noOptions } from "../../ops/elementwise.js";
import { softmax, softmaxCrossEntropy } from "../../ops/softmax.js";
import { defineLoss } from "../loss.js";

export const crossEntropy = defineLoss({
  name: "crossEntropy",
  description:
    "Softmax over one unit per class, and minus the log of the true class's probability.",
  options: noOptions,
  units: (target) => (target.kind === "classes" ? target.classes.length : undefined),
  predict: (raw) => softmax(raw),
  perRow: ({ raw, labels }) => softmaxCrossEntropy(raw, labels),
});
