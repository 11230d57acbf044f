// As a layer, a variational autoencoder gives the mean of its code. The rest serves pretraining.

import * as z from "zod";
import { itemAt } from "../../../support/lists.js";
import { readActivation } from "../activations.js";
import { count, type Settings } from "../settings.js";
import { type Step, tensorStep } from "../step.js";
import { affine } from "./dense.js";

const layerSizes = z.array(count).min(1);

/** How many numbers the decoder gives for `features` values. */
function distributionWidth(distribution: Settings, features: number): number {
  switch (distribution.type) {
    case "GaussianReconstructionDistribution":
      return 2 * features;
    case "BernoulliReconstructionDistribution":
    case "ExponentialReconstructionDistribution":
    case "LossFunctionWrapper":
      return features;
    case "CompositeReconstructionDistribution": {
      const parts = distribution.children("reconstructionDistributions");
      const sizes = distribution.get("distributionSizes", layerSizes.length(parts.length));
      return parts.reduce((sum, part, at) => sum + distributionWidth(part, itemAt(sizes, at)), 0);
    }
    default:
      throw distribution.refuse();
  }
}

export function variationalAutoencoder(settings: Settings): Step {
  const [features, units] = [settings.count("nin"), settings.count("nout")];
  const encoder = [features, ...settings.get("encoderLayerSizes", layerSizes)];
  const decoder = [
    units,
    ...settings.get("decoderLayerSizes", layerSizes),
    distributionWidth(settings.child("outputDistribution"), features),
  ];
  const activation = readActivation(settings);
  const codeActivation = readActivation(settings, "pzxActivationFn");
  settings.pass("numSamples", "lossFunction", "visibleBiasInit");

  return tensorStep({ rank: 2, channels: features }, (x, { parameters }) => {
    let hidden = x;
    for (const [at, size] of encoder.slice(1).entries()) {
      hidden = activation(affine(hidden, parameters, [itemAt(encoder, at), size], `e${at}`));
    }
    const width = itemAt(encoder, encoder.length - 1);
    const code = affine(hidden, parameters, [width, units], "pZXMean");
    // The code's variance, and then the decoder.
    parameters.skip((width + 1) * units);
    for (const [at, size] of decoder.slice(1).entries()) {
      parameters.skip((itemAt(decoder, at) + 1) * size);
    }
    return codeActivation(code);
  });
}
