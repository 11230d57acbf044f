import * as z from "zod";
import { purposeCode } from "../engine/random.js";
import { defineOp } from "../graph/op.js";
import { checkShape, formatShape, ShapeError, sameShape, shapeSchema } from "../graph/shape.js";
import { apply, type Tensor } from "../graph/tensor.js";
import { itemAt } from "../support/lists.js";
import { constant } from "./leaves.js";

export const randomOptions = z.strictObject({
  distribution: z.enum(["uniform", "normal"]).describe("From 0 up to 1, or standard normal."),
  purpose: z.string().describe("Picks one of the key's independent streams."),
  shape: shapeSchema,
  dtype: z.enum(["float32", "float64"]).describe("The type of the draws."),
});

export type RandomOptions = z.infer<typeof randomOptions>;

export const randomOp = defineOp({
  name: "random",
  description: "Uniform draws from 0 up to 1, or standard normal ones, keyed by [seed, step].",
  options: randomOptions,
  arity: 1,
  infer(inputs, { shape, dtype }) {
    const key = itemAt(inputs, 0);
    if (key.dtype !== "float64" || !sameShape(key.shape, [2])) {
      const received = `${key.dtype} ${formatShape(key.shape)}`;
      throw new ShapeError({ op: "random", expected: "a key of float64 [2]", received });
    }
    checkShape("random", shape);
    return [{ shape, dtype }];
  },
  lower({ lowering, inputs, results, options: { distribution, purpose } }) {
    const output = lowering.temporary(itemAt(results, 0));
    lowering.emit({
      kernel: "random",
      inputs: [lowering.dense(itemAt(inputs, 0))],
      outputs: [output],
      attributes: { distribution, purpose: purposeCode(purpose) },
    });
    return [output];
  },
});

/** A draw depends on the key, the purpose and its row-major position, and on nothing else. */
export function random(key: Tensor, options: RandomOptions): Tensor {
  return apply(randomOp, [key], options);
}

export function randomKey(seed: number, step = 0): Tensor {
  return constant([seed, step], [2], "float64");
}
