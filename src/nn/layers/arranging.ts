// Layers that pick, rearrange or rescale values, and learn nothing.

import * as z from "zod";
import { divideDims, multiplyDims } from "../../graph/dims.js";
import { elementCount, formatShape, ShapeError } from "../../graph/shape.js";
import { multiplyAdd } from "../../ops/arithmetic.js";
import { noOptions } from "../../ops/elementwise.js";
import { completeShape, reshape } from "../../ops/shaping.js";
import { slice } from "../../ops/slicing.js";
import { itemAt } from "../../support/lists.js";
import { defineLayer, featureCount, type Layer } from "../layer.js";

const flatten = defineLayer({
  name: "flatten",
  description: "Lays each example out as one row of features.",
  options: noOptions,
  build: (_, input) => reshape(input, [itemAt(input.shape, 0), elementCount(input.shape.slice(1))]),
});

const reshapeLayer = defineLayer({
  name: "reshape",
  description: "Gives each example another shape, keeping its values in row-major order.",
  options: z.strictObject({
    shape: z
      .array(z.union([z.int().positive(), z.literal(-1)]))
      .min(1)
      .describe("Without the batch axis. One size may be -1, for whatever is left."),
  }),
  build(_, input, { shape }) {
    return reshape(input, [itemAt(input.shape, 0), ...completeShape(input.shape.slice(1), shape)]);
  },
});

const subset = defineLayer({
  name: "subset",
  description: "Keeps a range of the features.",
  options: z.strictObject({
    from: z.int().nonnegative().describe("The first feature kept, counted from 0."),
    to: z.int().nonnegative().describe("The last feature kept."),
  }),
  build(_, input, { from, to }) {
    if (from > to || to >= featureCount(input)) {
      throw new ShapeError({
        expected: `a range within the features 0 to ${featureCount(input) - 1}`,
        received: `${from} to ${to}`,
        hint: "Both ends are included.",
      });
    }
    return slice(input, -1, from, to - from + 1);
  },
});

const unstack = defineLayer({
  name: "unstack",
  description: "Takes one of the parts that `stack` joined.",
  options: z.strictObject({ index: z.int().nonnegative().describe("Which part, counted from 0.") }),
  build({ batch }, input, { index }) {
    const parts = Number(divideDims(itemAt(input.shape, 0), batch));
    if (parts === 1 || index >= parts) {
      throw new ShapeError({
        expected: `a stack of ${Math.max(index + 1, 2)} parts or more`,
        received: formatShape(input.shape),
        hint: "Put a `stack` before it. Parts count from 0.",
      });
    }
    return slice(input, 0, multiplyDims(index, batch), batch);
  },
});

const scale = defineLayer({
  name: "scale",
  description: "Multiplies by a fixed number, then adds another.",
  options: z.strictObject({
    factor: z.number().default(1).describe("What to multiply by."),
    offset: z.number().default(0).describe("What to add."),
  }),
  build: (_, input, { factor, offset }) => multiplyAdd(input, factor, offset),
});

export const arrangingLayers: readonly Layer[] = [flatten, reshapeLayer, subset, unstack, scale];
