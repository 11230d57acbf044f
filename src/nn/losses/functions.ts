// The losses as the library offers them.

import * as distances from "./distances.js";
import * as distributions from "./distributions.js";
import * as hinges from "./hinges.js";
import * as counts from "./log-poisson.js";
import { asFunction } from "./loss-function.js";
import * as yesOrNo from "./yes-or-no.js";

export const mse = asFunction(distances.mse);
export const absoluteDifference = asFunction(distances.absoluteDifference);
export const huber = asFunction(distances.huber);
export const l2 = asFunction(distances.l2);
export const meanPairwiseSquaredError = asFunction(distances.meanPairwiseSquaredError);
export const cosineDistance = asFunction(distances.cosineDistance);
export const crossEntropy = asFunction(distributions.crossEntropy);
export const sparseSoftmaxCrossEntropy = asFunction(distributions.sparseSoftmaxCrossEntropy);
export const softmaxCrossEntropy = asFunction(distributions.softmaxCrossEntropy);
export const klDivergence = asFunction(distributions.klDivergence);
export const hinge = asFunction(hinges.hinge);
export const squaredHinge = asFunction(hinges.squaredHinge);
export const logPoisson = asFunction(counts.logPoisson);
export const binaryCrossEntropy = asFunction(yesOrNo.binaryCrossEntropy);
export const sigmoidCrossEntropy = asFunction(yesOrNo.sigmoidCrossEntropy);
export const weightedCrossEntropyWithLogits = asFunction(yesOrNo.weightedCrossEntropyWithLogits);
export const focal = asFunction(yesOrNo.focal);
export const logLoss = asFunction(yesOrNo.logLoss);
