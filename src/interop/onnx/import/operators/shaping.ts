import * as z from "zod";
import { type Dim, multiplyDims } from "../../../../graph/dims.js";
import {
  broadcastShapes,
  elementCount,
  formatShape,
  resolveAxes,
  resolveAxis,
  type Shape,
} from "../../../../graph/shape.js";
import type { Tensor } from "../../../../graph/tensor.js";
import { broadcast, permute, reshape } from "../../../../ops/shaping.js";
import { concat } from "../../../../ops/slicing.js";
import { itemAt, range } from "../../../../support/lists.js";
import { channelsFirst, channelsLast, heldChannelsLast } from "../layout.js";
import {
  expectLength,
  fixedSize,
  flag,
  ints,
  malformed,
  type Operators,
  operator,
} from "../operator.js";

const blockFields = { blocksize: z.int().positive(), mode: z.enum(["DCR", "CRD"]).default("DCR") };

function squeeze(x: Tensor, axes: readonly number[] | undefined): Tensor {
  // Without axes, the rank would depend on whether an open size happens to be 1.
  const ones = (): number[] =>
    range(x.shape.length).filter((axis) => fixedSize(x.shape[axis], "an unlisted axis") === 1);
  const dropped = resolveAxes("Squeeze", axes ?? ones(), x.shape);
  return reshape(
    x,
    x.shape.filter((_, axis) => !dropped.includes(axis)),
  );
}

function unsqueeze(x: Tensor, axes: readonly number[]): Tensor {
  const added = resolveAxes("Unsqueeze", axes, [...x.shape, ...axes.map(() => 1)]);
  const shape = [...x.shape];
  for (const axis of added.sort((left, right) => left - right)) {
    shape.splice(axis, 0, 1);
  }
  return reshape(x, shape);
}

function tile(x: Tensor, repeats: readonly Dim[]): Tensor {
  expectLength(repeats, x.shape.length, "the repeats");
  return repeats.reduce((tiled, count, axis) => {
    const { shape } = tiled;
    const single = reshape(tiled, shape.toSpliced(axis, 0, 1));
    const copies = broadcast(single, shape.toSpliced(axis, 0, count));
    return reshape(copies, shape.with(axis, multiplyDims(count, itemAt(shape, axis))));
  }, x);
}

function join(parts: readonly Tensor[], axis: number): Tensor {
  const { shape } = itemAt(parts, 0);
  const isAlongChannels = resolveAxis("Concat", axis, shape) === 1;
  if (isAlongChannels && parts.every(heldChannelsLast)) {
    return channelsFirst(
      concat(
        parts.map((part) => channelsLast(part)),
        -1,
      ),
    );
  }
  return concat(parts, axis);
}

function imageSizes({ shape }: Tensor): [Dim, number, number, number] {
  const size = (axis: number): number => fixedSize(shape[axis], "an image");
  return [itemAt(shape, 0), size(1), size(2), size(3)];
}

function withCopiedSizes(wanted: Shape, from: Shape): Shape {
  const copy = (axis: number): Dim =>
    from[axis] ?? malformed(`zeros only at the axes of ${formatShape(from)}`, formatShape(wanted));
  return wanted.map((size, axis) => (size === 0 ? copy(axis) : size));
}

export const shapingOperators: Operators = {
  Concat: operator({ axis: z.int() }, (node, { axis }) => join(node.inputs(), axis)),
  DepthToSpace: operator(blockFields, (node, { blocksize: block, mode }) => {
    const x = node.ranked(0, [4]);
    const [batch, channels, height, width] = imageSizes(x);
    const depth = channels / block ** 2;
    const turned =
      mode === "DCR"
        ? permute(reshape(x, [batch, block, block, depth, height, width]), [0, 3, 4, 1, 5, 2])
        : permute(reshape(x, [batch, depth, block, block, height, width]), [0, 1, 4, 2, 5, 3]);
    return reshape(turned, [batch, depth, height * block, width * block]);
  }),
  Expand: operator({}, (node) => {
    const x = node.input(0);
    return broadcast(x, broadcastShapes("Expand", [x, { shape: node.sizes(1, "a shape") }]));
  }),
  Flatten: operator({ axis: z.int().default(1) }, (node, { axis }) => {
    const x = node.input(0);
    const at = axis === x.shape.length ? axis : resolveAxis("Flatten", axis, x.shape);
    return reshape(x, [x.shape.slice(0, at), x.shape.slice(at)].map(elementCount));
  }),
  Reshape: operator({ allowzero: flag(false) }, (node, { allowzero }) => {
    const [x, shape] = [node.input(0), node.sizes(1, "a shape")];
    return reshape(x, allowzero ? shape : withCopiedSizes(shape, x.shape));
  }),
  SpaceToDepth: operator(blockFields, (node, { blocksize: block, mode }) => {
    const x = node.ranked(0, [4]);
    const [batch, channels, height, width] = imageSizes(x);
    const blocks = reshape(x, [batch, channels, height / block, block, width / block, block]);
    const turned = permute(blocks, mode === "DCR" ? [0, 3, 5, 1, 2, 4] : [0, 1, 3, 5, 2, 4]);
    return reshape(turned, [batch, channels * block ** 2, height / block, width / block]);
  }),
  Squeeze: operator({ axes: ints.optional() }, (node, { axes }) =>
    squeeze(node.input(0), axes ?? node.optionalNumbers(1, "axes")),
  ),
  Tile: operator({}, (node) => tile(node.input(0), node.sizes(1, "repeats"))),
  Transpose: operator({ perm: ints.optional() }, (node, { perm }) => {
    const x = node.input(0);
    return permute(x, perm ?? range(x.shape.length).reverse());
  }),
  Unsqueeze: operator({ axes: ints.optional() }, (node, { axes }) =>
    unsqueeze(node.input(0), axes ?? node.numbers(1, "axes")),
  ),
};
