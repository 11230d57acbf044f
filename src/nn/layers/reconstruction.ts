// The output layer of a network that learns to give its own input back.

import { BATCH } from "../../graph/dims.js";
import { elementCount, formatShape, ShapeError, sameShape } from "../../graph/shape.js";
import type { Tensor } from "../../graph/tensor.js";
import { add, divide, square, subtract } from "../../ops/arithmetic.js";
import { mean } from "../../ops/reductions.js";
import { reshape } from "../../ops/shaping.js";
import { ConfigError } from "../../support/errors.js";
import type { Choice } from "../../support/registry.js";
import { featureCount, type LayerScope } from "../layer.js";
import { reduceLoss } from "../losses/reduction.js";
import { project } from "./dense.js";
import { chooseLoss, type Head, type OutputOptions } from "./output.js";

export interface ReconstructionOperands {
  /** The network's input, before any layer has disturbed it. */
  readonly original: Tensor;
  /** [batch, 1]: what the layers add to each example's loss. */
  readonly layerLoss: Tensor | undefined;
  readonly rowWeights: Tensor | undefined;
}

/** The head's prediction is each example's mean squared error, whatever the loss. */
export function buildReconstruction(
  scope: LayerScope,
  input: Tensor,
  options: OutputOptions,
  { original, layerLoss, rowWeights }: ReconstructionOperands,
): Head & { readonly reconstruction: Tensor } {
  refuseClassWeights(options);
  const { loss: choice, reduction, initializer } = options;
  const target = { kind: "values", size: sizeOfExample(original) } as const;
  const { loss, lossOptions } = chooseLoss(choice, target);
  const labels = asRows(original);
  const raw = asRows(decode(scope, input, original, initializer));
  const terms = asRows(loss.perRow({ raw, labels, target }, lossOptions));
  // Spread over an example's terms, so that it weighs against their sum, as in the ELBO.
  const total = layerLoss ? add(terms, divide(layerLoss, sizeOfExample(terms))) : terms;
  const values = loss.predict(raw, target);
  return {
    reconstruction: reshape(values, original.shape),
    prediction: mean(square(subtract(values, labels)), { axes: 1, keepDims: true }),
    ...reduceLoss(loss.name, total, { weights: rowWeights, reduction }),
  };
}

export function refuseClassWeights({ classWeights }: OutputOptions): void {
  if (classWeights !== undefined) {
    throw new ConfigError({
      code: "dead-key",
      path: ["classWeights"],
      message: "classWeights has no effect, because an autoencoder predicts no classes",
      hint: "Remove it.",
    });
  }
}

/** From a row of features to every value, or from each position's channels to the original's. */
function decode(scope: LayerScope, input: Tensor, original: Tensor, initializer: Choice): Tensor {
  if (input.shape.length === 2) {
    return project(scope, input, sizeOfExample(original), initializer);
  }
  const positions = original.shape.slice(0, -1);
  if (!sameShape(input.shape.slice(0, -1), positions)) {
    const isFlat = original.shape.length === 2;
    const spatial = isFlat ? "" : `${formatShape([...positions, "channels"])} or `;
    const resize = isFlat ? "Put" : "Upsample, pad or crop to the input's size, or put";
    throw new ShapeError({
      expected: `${spatial}[batch, features]`,
      received: formatShape(input.shape),
      hint: `${resize} \`flatten: {}\` before this layer.`,
    });
  }
  const byPosition = reshape(input, [elementCount(positions), featureCount(input)]);
  const projected = project(scope, byPosition, featureCount(original), initializer);
  return reshape(projected, original.shape);
}

function sizeOfExample({ shape }: Tensor): number {
  return Number(elementCount(shape.slice(1)));
}

function asRows(tensor: Tensor): Tensor {
  return reshape(tensor, [BATCH, sizeOfExample(tensor)]);
}
