// What an instruction costs, worked out from its operands' shapes.

import { expressionsOf, readsOf, type Step, storagesOf, writesOf } from "../compiler/step.js";
import { byteSize } from "../engine/dtype.js";
import type { Sizes } from "../engine/session.js";
import { evaluateDim } from "../graph/dims.js";
import { fixedCount } from "../graph/shape.js";
import { sameView, type View } from "../graph/view.js";
import { sum } from "../metrics/arithmetic.js";
import { itemAt } from "../support/lists.js";

export interface Cost {
  /** Null if the count depends on the data, as in a loop. */
  readonly flops: number | null;
  readonly bytesRead: number;
  readonly bytesWritten: number;
}

interface Shapes {
  input(index: number): readonly number[];
  output(index: number): readonly number[];
  attribute(name: string): readonly number[];
}

const NO_ARITHMETIC = (): number => 0;
const DEPENDS_ON_DATA = (): null => null;
const byWeightsFlops = ({ input, output }: Shapes): number =>
  2 * fixedCount(input(1)) * itemAt(output(0), 1);

/** By kernel, without its fused chain. A multiply-add counts 2; any other op, even `exp`, 1. */
export const KERNEL_FLOPS: Readonly<Record<string, (shapes: Shapes) => number | null>> = {
  matmul: ({ input, output }) => 2 * fixedCount(input(0)) * itemAt(output(0), -1),
  convolve: ({ input, output }) => 2 * fixedCount(output(0)) * itemAt(input(1), 1),
  convolveBackward: ({ input, output, attribute }) =>
    (2 * fixedCount([...input(0), ...attribute("size")]) * itemAt(output(0), 3)) /
    itemAt(input(1), 0),
  convolveByWeights: byWeightsFlops,
  depthwise: ({ input, output }) => 2 * fixedCount(output(0)) * itemAt(input(1), 0),
  depthwiseBackward: ({ input }) => 2 * fixedCount(input(0)) * itemAt(input(1), 0),
  depthwiseByWeights: byWeightsFlops,
  maxPool: ({ input }) => fixedCount(input(0)),
  pickTaps: NO_ARITHMETIC,
  spreadTaps: NO_ARITHMETIC,
  pack: NO_ARITHMETIC,
  moments: ({ input }) => 4 * fixedCount(input(0)),
  centredSums: ({ input }) => 4 * fixedCount(input(0)),
  // As if no step were padding.
  recurrent: ({ input, output }) =>
    2 * (fixedCount(input(0)) + fixedCount(output(0))) * itemAt(input(5), 0),
  recurrentBackward: ({ input }) => 2 * fixedCount(input(0)) * itemAt(input(4), 1),
  reduce: ({ input }) => fixedCount(input(0)),
  // The maximum, a subtraction, exp, the sum and a division.
  softmax: ({ input }) => 5 * fixedCount(input(0)),
  softmaxCrossEntropy: ({ input }) => 5 * fixedCount(input(0)),
  scatterAdd: ({ input }) => fixedCount(input(0)),
  cumsum: ({ input }) => fixedCount(input(0)),
  argExtreme: ({ input }) => fixedCount(input(0)),
  // Three blends of two values each.
  warp: ({ output }) => 9 * fixedCount(output(0)),
  // Its sums are of integers.
  resizeImage: NO_ARITHMETIC,
  gather: NO_ARITHMETIC,
  scatter: NO_ARITHMETIC,
  random: NO_ARITHMETIC,
  count: NO_ARITHMETIC,
  argsort: DEPENDS_ON_DATA,
  eigh: DEPENDS_ON_DATA,
  if: DEPENDS_ON_DATA,
  while: DEPENDS_ON_DATA,
};

export function costOf(step: Step, sizes: Sizes): Cost {
  const callFlops = flopsOfCall(step, sizes);
  // Literals are part of the instruction, and an epilogue takes its kernel's result from the cache.
  const produced = storagesOf(step.call?.outputs ?? []);
  const reads = readsOf(step).filter(
    ({ storage }) => storage.literal === undefined && !produced.has(storage),
  );
  return {
    flops: callFlops === null ? null : callFlops + flopsOfChain(step, sizes),
    bytesRead: bytesOf(reads, sizes),
    bytesWritten: bytesOf(writesOf(step), sizes),
  };
}

function flopsOfCall({ call }: Step, sizes: Sizes): number | null {
  if (call === undefined) {
    return 0;
  }
  const shapes: Shapes = {
    input: (index) => shapeOf(itemAt(call.inputs, index), sizes),
    output: (index) => shapeOf(itemAt(call.outputs, index), sizes),
    attribute: (name) => [call.attributes[name] ?? []].flat().map(Number),
  };
  return KERNEL_FLOPS[call.kernel]?.(shapes) ?? null;
}

function flopsOfChain({ chain }: Step, sizes: Sizes): number {
  if (chain === undefined) {
    return 0;
  }
  const ops = expressionsOf(chain).filter((expression) => "op" in expression);
  return ops.length * fixedCount(shapeOf(itemAt(chain.outputs, 0).view, sizes));
}

function shapeOf({ shape }: View, sizes: Sizes): number[] {
  return shape.map((dim) => evaluateDim(dim, sizes));
}

/** An element counts once, however often it is broadcast or named. */
function bytesOf(views: readonly View[], sizes: Sizes): number {
  const distinct = views.filter(
    (view, index) => views.findIndex((other) => sameView(view, other)) === index,
  );
  const bytes = distinct.map((view) => {
    const stored = shapeOf(view, sizes).filter((_, axis) => view.strides[axis] !== 0);
    return fixedCount(stored) * byteSize(view.storage.dtype);
  });
  return sum(bytes);
}
