import { Registry } from "../../support/registry.js";
import type { Layer } from "../layer.js";
import { dense } from "./dense.js";
import { dropout } from "./dropout.js";
import { flatten } from "./flatten.js";

/** The layers that may stand before the output. */
export const layers = new Registry<Layer>("layer", [dense, dropout, flatten]);
