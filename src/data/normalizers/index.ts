import { Registry } from "../../support/registry.js";
import { minMax } from "./min-max.js";
import { none } from "./none.js";
import type { Normalizer } from "./normalizer.js";
import { quantile } from "./quantile.js";
import { robust } from "./robust.js";
import { smoothClip } from "./smooth-clip.js";
import { standardize } from "./standardize.js";

export const normalizers = new Registry<Normalizer>("normalizer", [
  minMax,
  none,
  quantile,
  robust,
  smoothClip,
  standardize,
]);
