import { Registry } from "../../support/registry.js";
import type { Layer } from "../layer.js";
import { activation } from "./activation.js";
import { alongTimeLayers } from "./along-time.js";
import { arrangingLayers } from "./arranging.js";
import { selfAttention } from "./attention.js";
import { convolutionLayers } from "./convolution.js";
import { dense } from "./dense.js";
import { embedding } from "./embedding.js";
import { ensemble } from "./ensemble.js";
import { joiningLayers } from "./joining.js";
import { alphaDropout, dropout, gaussianDropout, gaussianNoise, spatialDropout } from "./noise.js";
import { batchNorm, l2Normalize, layerNorm } from "./normalization.js";
import { piecewiseLinear } from "./piecewise-linear.js";
import { poolingLayers } from "./pooling.js";
import { prelu } from "./prelu.js";
import { recurrentLayers } from "./recurrent.js";
import { sequenceEndLayers } from "./sequence-ends.js";
import { spatialLayers } from "./spatial.js";
import { variational } from "./variational.js";

/** The layers that may stand before an output. */
export const layers = new Registry<Layer>("layer", [
  dense,
  embedding,
  piecewiseLinear,
  ensemble,
  variational,
  activation,
  prelu,
  batchNorm,
  layerNorm,
  l2Normalize,
  dropout,
  alphaDropout,
  gaussianDropout,
  gaussianNoise,
  spatialDropout,
  ...convolutionLayers,
  ...poolingLayers,
  ...spatialLayers,
  ...recurrentLayers,
  ...alongTimeLayers,
  selfAttention,
  ...sequenceEndLayers,
  ...joiningLayers,
  ...arrangingLayers,
]);
