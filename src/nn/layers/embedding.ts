import * as z from "zod";
import { formatShape, ShapeError } from "../../graph/shape.js";
import { add } from "../../ops/arithmetic.js";
import { gather } from "../../ops/gather.js";
import { constant } from "../../ops/leaves.js";
import { cast, less, where } from "../../ops/logic.js";
import { expandDims, reshape } from "../../ops/shaping.js";
import { ConfigError } from "../../support/errors.js";
import { initializers } from "../initializers.js";
import { defineLayer, featureCount, type GivenVectors } from "../layer.js";

export const embedding = defineLayer({
  name: "embedding",
  description:
    "Replaces each category index by a learned vector, side by side. An unknown one gives zeros.",
  options: z.strictObject({
    size: z
      .int()
      .positive()
      .optional()
      .describe("The length of a vector. Required, unless `wordVectors` gives it."),
    vocabulary: z
      .int()
      .positive()
      .optional()
      .describe("The number of indices, if all features share one table. Else each has its own."),
    initializer: initializers
      .choice()
      .prefault({ normal: { deviation: 0.1 } })
      .describe("How the vectors start."),
    frozen: z.boolean().optional().describe("Keeps the vectors as they start."),
  }),
  build(scope, input, { size: written, vocabulary, initializer, frozen }) {
    const size = settleSize(written, scope.vectors);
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
    if (scope.vectors !== undefined && vocabulary !== undefined) {
      throw new ConfigError({
        code: "dead-key",
        path: ["vocabulary"],
        message: "the vocabulary follows from the text and `wordVectors`",
        hint: "Remove it.",
      });
    }
    const table = scope.parameter("weight", {
      shape: [rows, size],
      role: frozen ? "state" : "weight",
      initializer,
      values(initialize) {
        const values = initialize();
        scope.vectors?.fill?.(values);
        return values;
      },
    });
    const indices = cast(input, "int32");
    const isUnknown = less(indices, 0);
    const places = where(isUnknown, 0, add(indices, constant(starts, [starts.length], "int32")));
    const vectors = where(expandDims(isUnknown, -1), 0, gather(table, places));
    return reshape(vectors, [...input.shape.slice(0, -1), features * size]);
  },
});

function settleSize(written: number | undefined, given: GivenVectors | undefined): number {
  const size = given?.size ?? written;
  if (size === undefined) {
    throw new ConfigError({
      code: "missing-key",
      path: [],
      message: "the embedding has no size",
      hint: "Add one, such as `size: 32`. For text, `wordVectors` can give it instead.",
    });
  }
  if (written !== undefined && written !== size) {
    throw new ConfigError({
      code: "bad-config-value",
      path: ["size"],
      message: `size is ${written}, but those of \`wordVectors\` have ${size} values`,
      hint: "Remove it.",
    });
  }
  return size;
}
