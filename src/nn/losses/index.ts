import { Registry } from "../../support/registry.js";
import type { Loss } from "../loss.js";
import {
  absoluteDifference,
  cosineDistance,
  huber,
  l2,
  meanPairwiseSquaredError,
  mse,
} from "./distances.js";
import {
  crossEntropy,
  klDivergence,
  softmaxCrossEntropy,
  sparseSoftmaxCrossEntropy,
} from "./distributions.js";
import { hinge, squaredHinge } from "./hinges.js";
import { logPoisson } from "./log-poisson.js";
import {
  binaryCrossEntropy,
  focal,
  logLoss,
  sigmoidCrossEntropy,
  weightedCrossEntropyWithLogits,
} from "./yes-or-no.js";

export const losses = new Registry<Loss>("loss", [
  crossEntropy,
  sparseSoftmaxCrossEntropy,
  softmaxCrossEntropy,
  klDivergence,
  binaryCrossEntropy,
  sigmoidCrossEntropy,
  weightedCrossEntropyWithLogits,
  focal,
  logLoss,
  hinge,
  squaredHinge,
  mse,
  absoluteDifference,
  huber,
  l2,
  meanPairwiseSquaredError,
  cosineDistance,
  logPoisson,
]);
