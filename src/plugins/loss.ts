import * as z from "zod";
import type { Tensor } from "../graph/tensor.js";
import type { Loss, Target } from "../nn/loss.js";
import { oneHot } from "../ops/gather.js";
import { softmax } from "../ops/softmax.js";
import type { PluginLoss, PluginOptions } from "./api.js";
import type { Hosted } from "./definitions.js";
import { checkTensor } from "./results.js";

export function adaptLoss({ name, definition, file, markUsed }: Hosted<PluginLoss>): Loss {
  const subject = `the loss ${name}`;
  return {
    name,
    description: "From a plugin.",
    options: z.strictObject(definition.options ?? {}),
    units(target) {
      const units = target.kind === "classes" ? target.classes.length : target.size;
      return (definition.target ?? target.kind) === target.kind ? units : undefined;
    },
    predict,
    perRow({ raw, labels, target }, options: PluginOptions) {
      markUsed();
      const truth = target.kind === "classes" ? oneHot(labels, target.classes.length, raw) : labels;
      const context = { raw, prediction: predict(raw, target), truth, options };
      const result = file.guard(subject, () => definition.perRow(context));
      return checkTensor(file, result, {
        subject,
        sources: [raw],
        shape: "[batch]",
        fits: ({ shape }) => shape.length === 1 && shape[0] === raw.shape[0],
      });
    },
  };
}

function predict(raw: Tensor, target: Target): Tensor {
  return target.kind === "classes" ? softmax(raw) : raw;
}
