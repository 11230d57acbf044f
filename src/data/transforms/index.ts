import { Registry } from "../../support/registry.js";
import { oneHot } from "./one-hot.js";
import { removeColumns } from "./remove-columns.js";
import { toInteger } from "./to-integer.js";
import type { Transform } from "./transform.js";

export const transforms = new Registry<Transform>("transform", [oneHot, removeColumns, toInteger]);
