// For transforms, which `predict` imports whether or not a model has an expression.

import type * as Expressions from "./index.js";

let loaded: typeof Expressions | undefined;

export async function loadExpressions(): Promise<void> {
  loaded ??= await import("./index.js");
}

export function expressions(): typeof Expressions {
  if (loaded === undefined) {
    throw new TypeError("a transform was used before its load() was awaited");
  }
  return loaded;
}
