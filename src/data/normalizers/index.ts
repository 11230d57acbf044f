import { Registry } from "../../support/registry.js";
import { minMax } from "./min-max.js";
import { none } from "./none.js";
import type { Normalizer } from "./normalizer.js";
import { standardize } from "./standardize.js";

export const normalizers = new Registry<Normalizer>("normalizer", [minMax, none, standardize]);
