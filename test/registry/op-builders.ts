import type { Tensor } from "../../src/graph/tensor.js";

/** For ops whose options hold graphs: the twins of the programs in test/oracles/ops.py. */
export const BUILDERS: Record<string, (inputs: Tensor[], options) => Tensor[]> = {};
