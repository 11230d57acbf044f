import type { NodeProto } from "../../schema.js";
import { isStandardDomain } from "../nodes.js";
import type { Operator } from "../operator.js";
import { activationOperators } from "./activations.js";
import { attentionOperators } from "./attention.js";
import { constantOperators } from "./constants.js";
import { convolutionOperators } from "./convolution.js";
import { elementwiseOperators } from "./elementwise.js";
import { flowOperators } from "./flow.js";
import { gatherOperators } from "./gathering.js";
import { normalizationOperators } from "./normalization.js";
import { paddingOperators } from "./padding.js";
import { poolingOperators } from "./pooling.js";
import { productOperators } from "./products.js";
import { recurrentOperators } from "./recurrent.js";
import { reductionOperators } from "./reductions.js";
import { resizeOperators } from "./resize.js";
import { shapingOperators } from "./shaping.js";
import { slicingOperators } from "./slicing.js";

export const operators: ReadonlyMap<string, Operator> = new Map(
  [
    activationOperators,
    attentionOperators,
    constantOperators,
    convolutionOperators,
    elementwiseOperators,
    flowOperators,
    gatherOperators,
    normalizationOperators,
    paddingOperators,
    poolingOperators,
    productOperators,
    recurrentOperators,
    reductionOperators,
    resizeOperators,
    shapingOperators,
    slicingOperators,
  ].flatMap((family) => Object.entries(family)),
);

export function findOperator({ domain, opType = "" }: NodeProto): Operator | undefined {
  return isStandardDomain(domain) ? operators.get(opType) : undefined;
}
