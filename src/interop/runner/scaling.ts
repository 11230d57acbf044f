// A fitted normalizer as native/runner/scaling.h reads it.

import type { StoredScaling } from "../../data/normalizers/scaling.js";
import { valueAt } from "../../support/lists.js";
import { type Fields, fields } from "./image.js";

/** In the order of `Scaling::Kind`. */
const KINDS = ["none", "linear", "minMax", "smoothClip", "quantile"] as const;

/** For each normalizer: its kind, and the keys of its state and options that hold its numbers. */
const FORMS = new Map<string, readonly [(typeof KINDS)[number], ...string[]]>([
  ["none", ["none"]],
  ["standardize", ["linear", "mean", "scale"]],
  ["robust", ["linear", "median", "scale"]],
  ["minMax", ["minMax", "least", "span", "min", "max"]],
  ["smoothClip", ["smoothClip", "median", "scale", "limit"]],
  ["quantile", ["quantile"]],
]);

export function scalingImage(scaling: StoredScaling | undefined): Fields {
  const { normalizer = "none", options, state } = scaling ?? {};
  const [kind, ...keys] = valueAt(FORMS, normalizer);
  const known = new Map<string, number>(Object.entries(Object.assign({}, options, state)));
  const numbers = Array.isArray(state) ? state : keys.map((key) => valueAt(known, key));
  return fields(KINDS.indexOf(kind), numbers);
}
