import type { Operator } from "../operator.js";
import { elementwiseOperators } from "./elementwise.js";
import { functionOperators } from "./functions.js";
import { imageOperators } from "./images.js";
import { listOperators } from "./lists.js";
import { paddingOperators } from "./padding.js";
import { productOperators } from "./products.js";
import { reductionOperators } from "./reductions.js";
import { shapingOperators } from "./shaping.js";
import { slicingOperators } from "./slicing.js";
import { sourceOperators } from "./sources.js";
import { switchOperators } from "./switches.js";

export const tensorflowOperators: ReadonlyMap<string, Operator> = new Map(
  [
    elementwiseOperators,
    functionOperators,
    imageOperators,
    listOperators,
    paddingOperators,
    productOperators,
    reductionOperators,
    shapingOperators,
    slicingOperators,
    sourceOperators,
    switchOperators,
  ].flatMap((family) => Object.entries(family)),
);
