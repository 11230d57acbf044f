import * as z from "zod";
import { resolveAxes } from "../../../../graph/shape.js";
import type { Tensor } from "../../../../graph/tensor.js";
import { clip, minimum, remainder, subtract } from "../../../../ops/arithmetic.js";
import { countUp } from "../../../../ops/cumsum.js";
import { gather } from "../../../../ops/gather.js";
import { fill } from "../../../../ops/leaves.js";
import { cast } from "../../../../ops/logic.js";
import { broadcast, reshape } from "../../../../ops/shaping.js";
import { concat, slice } from "../../../../ops/slicing.js";
import { itemAt, range } from "../../../../support/lists.js";
import { expectLength, fixedSize, float, ints, type Operators, operator } from "../operator.js";

const modes = z.enum(["constant", "edge", "reflect", "wrap"]);

/** For each mode that repeats entries: the entry that stands at a position outside the axis. */
const SOURCES = {
  edge: (positions: Tensor, size: number): Tensor => clip(positions, 0, size - 1),
  wrap: (positions: Tensor, size: number): Tensor => remainder(positions, size),
  reflect(positions: Tensor, size: number): Tensor {
    const period = Math.max(2 * (size - 1), 1);
    const phase = remainder(positions, period);
    return minimum(phase, subtract(period, phase));
  },
};

interface Padding {
  readonly mode: z.infer<typeof modes>;
  readonly value: Tensor;
}

/** A negative amount crops. */
function padAxis(
  x: Tensor,
  axis: number,
  amounts: readonly [number, number],
  how: Padding,
): Tensor {
  if (amounts.every((amount) => amount === 0)) {
    return x;
  }
  const [before, after] = [Math.max(amounts[0], 0), Math.max(amounts[1], 0)];
  const [cutBefore, cutAfter] = [before - amounts[0], after - amounts[1]];
  const size = fixedSize(x.shape[axis], "a padded axis") - cutBefore - cutAfter;
  if (how.mode === "constant") {
    const border = (width: number): Tensor[] =>
      width === 0 ? [] : [broadcast(how.value, x.shape.with(axis, width))];
    const padded = concat([...border(before), x, ...border(after)], axis);
    return slice(padded, axis, cutBefore, before + size + after);
  }
  const kept = slice(x, axis, cutBefore, size);
  const positions = subtract(countUp(before + size + after), before);
  return gather(kept, cast(SOURCES[how.mode](positions, size), "int32"), axis);
}

export const paddingOperators: Operators = {
  Pad: operator(
    { mode: modes.default("constant"), pads: ints.optional(), value: float.default(0) },
    (node, given) => {
      const x = node.input(0);
      const pads = given.pads ?? node.numbers(1, "pads");
      const value = reshape(node.optional(2, "state") ?? fill(given.value, [], x.dtype), []);
      const axes = node.optionalNumbers(3, "axes") ?? range(x.shape.length);
      expectLength(pads, 2 * axes.length, "the pads");
      return resolveAxes("Pad", axes, x.shape).reduce((padded, axis, at) => {
        const amounts = [itemAt(pads, at), itemAt(pads, at + axes.length)] as const;
        return padAxis(padded, axis, amounts, { mode: given.mode, value });
      }, x);
    },
  ),
};
