// Operators that pick elements by their positions.

import * as z from "zod";
import { isFloat } from "../../../../engine/dtype.js";
import type { Dim } from "../../../../graph/dims.js";
import { elementCount, formatShape, resolveAxis } from "../../../../graph/shape.js";
import type { Tensor } from "../../../../graph/tensor.js";
import { add, clip, multiply, subtract } from "../../../../ops/arithmetic.js";
import { countUp } from "../../../../ops/cumsum.js";
import { expectIndexable, gather } from "../../../../ops/gather.js";
import { fill } from "../../../../ops/leaves.js";
import { cast, equal, less, lessEqual, where } from "../../../../ops/logic.js";
import { expandDims, reshape } from "../../../../ops/shaping.js";
import { slice } from "../../../../ops/slicing.js";
import { itemAt, range } from "../../../../support/lists.js";
import {
  fixedSize,
  flag,
  malformed,
  type NodeUse,
  type Operators,
  only,
  operator,
} from "../operator.js";
import { sizeAs } from "./constants.js";

const INT32_LIMIT = 2 ** 31 - 1;

/** As int32, counted from the front. An index outside the axis stays outside. */
function fromFront(indices: Tensor, size: Dim): Tensor {
  const wide = cast(indices, "int64");
  const counted = add(wide, sizeAs(size));
  const wrapped = where(less(wide, 0), where(less(counted, 0), wide, counted), wide);
  return cast(clip(wrapped, -INT32_LIMIT, INT32_LIMIT), "int32");
}

/** 0, 1, … along one axis of a tensor of this rank. */
function positionsAlong(size: Dim, axis: number, rank: number): Tensor {
  return reshape(
    countUp(size),
    range(rank).map((each) => (each === axis ? size : 1)),
  );
}

/** The entries that one coordinate for each leading axis names. The coordinates broadcast. */
function pick(x: Tensor, coordinates: readonly Tensor[]): Tensor {
  const leading = x.shape.slice(0, coordinates.length);
  expectIndexable("Gather", elementCount(leading), x.shape);
  const flat = coordinates.reduce(
    (total, coordinate, axis) => {
      const size = itemAt(leading, axis);
      // Passing through the axis's own positions catches a coordinate that lies outside it.
      const checked = gather(countUp(size), fromFront(coordinate, size));
      return add(multiply(total, sizeAs(size)), checked);
    },
    fill(0, [], "int64"),
  );
  const rows = reshape(x, [elementCount(leading), ...x.shape.slice(coordinates.length)]);
  return gather(rows, cast(flat, "int32"));
}

export function gatherElements(x: Tensor, indices: Tensor, axis: number): Tensor {
  const rank = x.shape.length;
  const coordinates = indices.shape.map((size, each) =>
    each === axis ? indices : positionsAlong(size, each, rank),
  );
  return pick(x, coordinates);
}

function indexInput(node: NodeUse): Tensor {
  const indices = node.input(1);
  return isFloat(indices.dtype) ? malformed("whole numbers as indices", indices.dtype) : indices;
}

export const gatherOperators: Operators = {
  Gather: operator({ axis: z.int().default(0) }, (node, attributes) => {
    const [x, indices] = [node.input(0), indexInput(node)];
    const axis = resolveAxis("Gather", attributes.axis, x.shape);
    const size = itemAt(x.shape, axis);
    const index = indices.shape.length === 0 ? node.scope.known(indices)?.[0] : undefined;
    if (typeof index === "number" && typeof size === "number") {
      const entry = slice(x, axis, index < 0 ? index + size : index, 1);
      return reshape(entry, x.shape.toSpliced(axis, 1));
    }
    return gather(x, fromFront(indices, size), axis);
  }),
  GatherElements: operator({ axis: z.int().default(0) }, (node, { axis }) => {
    const x = node.input(0);
    node.ranked(1, [x.shape.length]);
    return gatherElements(x, indexInput(node), resolveAxis("GatherElements", axis, x.shape));
  }),
  GatherND: operator({ batch_dims: z.int().nonnegative().default(0) }, (node, { batch_dims }) => {
    const [x, indices] = [node.input(0), indexInput(node)];
    const leading = indices.shape.slice(0, -1);
    const depth = fixedSize(indices.shape.at(-1), "the coordinates");
    if (batch_dims > leading.length || depth === 0 || batch_dims + depth > x.shape.length) {
      malformed(`coordinates within ${formatShape(x.shape)}`, formatShape(indices.shape));
    }
    const shared = range(batch_dims).map((axis) =>
      positionsAlong(itemAt(leading, axis), axis, leading.length),
    );
    const given = range(depth).map((at) => reshape(slice(indices, -1, at, 1), leading));
    return pick(x, [...shared, ...given]);
  }),
  OneHot: operator({ axis: z.int().default(-1) }, (node, attributes) => {
    const indices = node.input(0);
    const rank = indices.shape.length + 1;
    const axis = resolveAxis("OneHot", attributes.axis, indices.shape, rank);
    const given = only(node.sizes(1, "a depth"), "the depth");
    const depth = typeof given === "number" ? Math.trunc(given) : given;
    const counted = node.opset < 11 ? cast(indices, "int64") : fromFront(indices, depth);
    const isHot = equal(expandDims(counted, axis), positionsAlong(depth, axis, rank));
    const values = node.ranked(2, [1], "state");
    return where(isHot, slice(values, 0, 1, 1), slice(values, 0, 0, 1));
  }),
  Trilu: operator({ upper: flag(true) }, (node, { upper }) => {
    const x = node.input(0);
    const rows = itemAt(x.shape, resolveAxis("Trilu", -2, x.shape));
    const diagonals = subtract(countUp(itemAt(x.shape, -1)), expandDims(countUp(rows), 1));
    const edge = node.optional(1) ?? 0;
    const isKept = upper ? lessEqual(edge, diagonals) : lessEqual(diagonals, edge);
    return where(isKept, x, fill(0, [], x.dtype));
  }),
};
