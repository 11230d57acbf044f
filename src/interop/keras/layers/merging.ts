import * as z from "zod";
import { resolveAxis } from "../../../graph/shape.js";
import type { Tensor } from "../../../graph/tensor.js";
import { add, divide, maximum, minimum, multiply, subtract } from "../../../ops/arithmetic.js";
import { fill } from "../../../ops/leaves.js";
import { where } from "../../../ops/logic.js";
import { matmul } from "../../../ops/matmul.js";
import { expandDims, reshape, swapAxes } from "../../../ops/shaping.js";
import { concat } from "../../../ops/slicing.js";
import { itemAt, range } from "../../../support/lists.js";
import {
  axisList,
  type Definition,
  type Definitions,
  define,
  type LayerCall,
  Value,
} from "../definition.js";
import { both, either } from "./masks.js";
import { toUnitLength } from "./normalization.js";

type Join = (left: Tensor, right: Tensor) => Tensor;

/** Keras 2 keeps a step that every input keeps, and Keras 3 one that any does. */
function joinMasks({ inputs, dialect }: LayerCall): Tensor | undefined {
  const masks = inputs.flatMap(({ mask }) => mask ?? []);
  if (dialect.major >= 3) {
    return masks.length < inputs.length ? undefined : masks.reduce(either);
  }
  return masks.length === 0 ? undefined : masks.reduce(both);
}

/** Keras adds the missing axes after the batch. */
function toRank(x: Tensor, rank: number): Tensor {
  const ones = range(rank - x.shape.length).map(() => 1);
  return reshape(x, x.shape.toSpliced(1, 0, ...ones));
}

/** An input's masked steps take no part. */
function joinKept(join: Join, left: Value, right: Value): Value {
  let joined = join(left.tensor, right.tensor);
  if (left.mask !== undefined) {
    joined = where(expandDims(left.mask, -1), joined, right.tensor);
  }
  if (right.mask !== undefined) {
    joined = where(expandDims(right.mask, -1), joined, left.tensor);
  }
  return new Value(joined, left.mask && right.mask && either(left.mask, right.mask));
}

function elementwise(join: Join, kind?: "averages" | "skipsMasked"): Definition {
  return define(
    {},
    {
      build(call) {
        const rank = Math.max(...call.inputs.map(({ tensor }) => tensor.shape.length));
        const values = call.inputs.map(({ tensor, mask }) => new Value(toRank(tensor, rank), mask));
        if (kind === "skipsMasked" && call.dialect.major >= 3) {
          const { tensor, mask } = values.reduce((left, right) => joinKept(join, left, right));
          const isZeroed = join === multiply && mask !== undefined;
          return new Value(isZeroed ? where(expandDims(mask, -1), tensor, 0) : tensor, mask);
        }
        const joined = values
          .map(({ tensor }) => tensor)
          .reduce((left, right) => join(left, right));
        const result = kind === "averages" ? divide(joined, values.length) : joined;
        return new Value(result, joinMasks(call));
      },
    },
  );
}

function concatenate(call: LayerCall, options: { axis: number }): Value {
  const { x, inputs, dialect } = call;
  const axis = resolveAxis("concat", options.axis, x.shape);
  const joined = concat(
    inputs.map(({ tensor }) => tensor),
    axis,
  );
  if (inputs.every(({ mask }) => mask === undefined)) {
    return new Value(joined);
  }
  const masks = inputs.map(
    ({ tensor, mask }) => mask ?? fill(1, tensor.shape.slice(0, -1), "bool"),
  );
  if (axis < x.shape.length - 1) {
    return new Value(joined, concat(masks, axis));
  }
  return new Value(joined, masks.reduce(dialect.major >= 3 ? either : both));
}

function dot(call: LayerCall, options: { axes: number[]; normalize: boolean }): Tensor {
  const ranks = call.inputs.map(({ tensor }) => tensor.shape.length);
  if (ranks.length !== 2 || ranks.some((rank) => rank < 2 || rank > 3)) {
    throw call.unsupported("other inputs than two of two or three axes");
  }
  // Each becomes [batch, rows, depth].
  const operands = call.inputs.map(({ tensor }, index) => {
    const axis = options.axes[index] ?? options.axes[0] ?? -1;
    const turned = swapAxes(tensor, axis, -1);
    return toRank(options.normalize ? toUnitLength(turned, [-1]) : turned, 3);
  });
  const products = matmul(itemAt(operands, 0), swapAxes(itemAt(operands, 1), 1, 2));
  return ranks.includes(2) ? reshape(products, [itemAt(products.shape, 0), -1]) : products;
}

export const mergingLayers: Definitions = {
  Add: elementwise(add),
  Subtract: elementwise(subtract),
  Average: elementwise(add, "averages"),
  Multiply: elementwise(multiply, "skipsMasked"),
  Maximum: elementwise(maximum, "skipsMasked"),
  Minimum: elementwise(minimum, "skipsMasked"),
  Concatenate: define({ axis: z.int().default(-1) }, { build: concatenate }),
  Dot: define({ axes: axisList, normalize: z.boolean().default(false) }, { build: dot }),
};
