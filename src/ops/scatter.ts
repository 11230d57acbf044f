import * as z from "zod";
import { defineOp } from "../graph/op.js";
import {
  elementCount,
  formatShape,
  resolveAxis,
  ShapeError,
  sameShape,
  shapeAround,
} from "../graph/shape.js";
import { apply, type Tensor } from "../graph/tensor.js";
import { itemAt } from "../support/lists.js";
import { countUp } from "./cumsum.js";
import { expectIndices, gather } from "./gather.js";
import { fill, zerosLike } from "./leaves.js";
import { equal, where } from "./logic.js";
import { reshape } from "./shaping.js";

export const scatterOp = defineOp({
  name: "scatter",
  description:
    "The first input, with updates in place of the entries of one axis that the indices name. " +
    "Of several updates to one entry, the last wins.",
  options: z.strictObject({
    axis: z.int().nonnegative().describe("The axis that the indices count along."),
  }),
  arity: 3,
  infer(inputs, { axis }) {
    const [{ shape, dtype }, indices] = [itemAt(inputs, 0), itemAt(inputs, 1)];
    const updates = itemAt(inputs, 2);
    expectIndices("scatter", indices);
    const selected = shape.toSpliced(resolveAxis("scatter", axis, shape), 1, ...indices.shape);
    if (!sameShape(updates.shape, selected) || updates.dtype !== dtype) {
      throw new ShapeError({
        op: "scatter",
        expected: `updates of ${dtype} ${formatShape(selected)}`,
        received: `${updates.dtype} ${formatShape(updates.shape)}`,
      });
    }
    return [{ shape, dtype }];
  },
  gradient({ inputs, upstream, options: { axis } }) {
    const indices = itemAt(inputs, 1);
    const turns = reshape(countUp(elementCount(indices.shape)), indices.shape);
    const lastTurns = scatter(fill(0, [itemAt(upstream.shape, axis)], "int64"), indices, turns);
    const trailing = upstream.shape.slice(axis + 1).map(() => 1);
    const wins = reshape(equal(gather(lastTurns, indices), turns), [...indices.shape, ...trailing]);
    const selected = gather(upstream, indices, axis);
    const kept = scatter(upstream, indices, zerosLike(selected), axis);
    return [kept, undefined, where(wins, selected, 0)];
  },
  lower({ lowering, inputs, results, options: { axis } }) {
    const [source, indices, updates] = [itemAt(inputs, 0), itemAt(inputs, 1), itemAt(inputs, 2)];
    const whole = shapeAround(source.shape, axis, 1);
    const output = lowering.temporary(itemAt(results, 0));
    lowering.emit({
      kernel: "scatter",
      inputs: [
        lowering.dense(source, whole),
        lowering.dense(indices, [elementCount(indices.shape)]),
        lowering.dense(updates, shapeAround(updates.shape, axis, indices.shape.length)),
      ],
      outputs: [lowering.dense(output, whole)],
    });
    return [output];
  },
});

/** `updates` has the shape and type of `gather(source, indices, axis)`. */
export function scatter(source: Tensor, indices: Tensor, updates: Tensor, axis = 0): Tensor {
  const options = { axis: resolveAxis("scatter", axis, source.shape) };
  return apply(scatterOp, [source, indices, updates], options);
}
