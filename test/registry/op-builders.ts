import type { Tensor } from "../../src/graph/tensor.js";
import * as ops from "../../src/graphs/ops.js";

/** For ops whose options hold graphs: the twins of the programs in test/oracles/ops.py. */
export const BUILDERS: Record<string, (inputs: Tensor[]) => Tensor[]> = {
  cond: ([x, y]) =>
    ops.cond(
      ops.greater(ops.sum(x), 0),
      () => [ops.multiply(x, y), ops.sin(x)],
      () => [ops.exp(x), y],
    ),

  while([start, weight, rounds]) {
    const [state, total] = ops.whileLoop([start, ops.fill(0, [], "float64"), rounds], {
      test: (_state, _total, left) => ops.greater(left, 0),
      body: (state, total, left) => [
        ops.tanh(ops.matmul(state, weight)),
        ops.add(total, ops.sum(ops.square(state))),
        ops.subtract(left, 1),
      ],
      maxIterations: 5,
    });
    return [state, total];
  },
};
