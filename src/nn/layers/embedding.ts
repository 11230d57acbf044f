import * as z from "zod";
import { formatShape, ShapeError } from "../../graph/shape.js";
import { add } from "../../ops/arithmetic.js";
import { gather } from "../../ops/gather.js";
import { constant } from "../../ops/leaves.js";
import { cast, less, where } from "../../ops/logic.js";
import { expandDims, reshape } from "../../ops/shaping.js";
import { initializers } from "../initializers.js";
import { defineLayer, featureCount } from "../layer.js";

export const embedding = defineLayer({
  name: "embedding",
  description:
    "Replaces each category index by a learned vector, side by side. An unknown one gives zeros.",
  options: z.strictObject({
    size: z.int().positive().describe("The length of a vector."),
    vocabulary: z
      .int()
      .positive()
      .optional()
      .describe("The number of indices, if all features share one table. Else each has its own."),
    initializer: initializers
      .choice()
      .prefault({ normal: { deviation: 0.1 } })
      .describe("How the vectors start."),
  }),
  build(scope, input, { size, vocabulary, initializer }) {
    const features = featureCount(input);
    const counts = vocabulary === undefined ? scope.categories : [vocabulary];
    if (counts === undefined) {
      throw new ShapeError({
        expected: "a network input of category indices",
        received: `numbers of shape ${formatShape(input.shape)}`,
        hint: "Name such an input in this layer's `inputs`, or give `vocabulary`.",
      });
    }
    // The features' tables lie one below another in a single weight.
    const starts: number[] = [];
    let rows = 0;
    for (const count of counts) {
      starts.push(rows);
      rows += count;
    }
    const table = scope.parameter("weight", { shape: [rows, size], role: "weight", initializer });
    const indices = cast(input, "int32");
    const isUnknown = less(indices, 0);
    const places = where(isUnknown, 0, add(indices, constant(starts, [starts.length], "int32")));
    const vectors = where(expandDims(isUnknown, -1), 0, gather(table, places));
    return reshape(vectors, [...input.shape.slice(0, -1), features * size]);
  },
});
