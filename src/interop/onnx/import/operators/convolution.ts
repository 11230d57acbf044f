import * as z from "zod";
import { formatShape, sameShape } from "../../../../graph/shape.js";
import type { Tensor } from "../../../../graph/tensor.js";
import { add } from "../../../../ops/arithmetic.js";
import { conv2d, conv2dTransposed } from "../../../../ops/convolution.js";
import { expandDims, permute } from "../../../../ops/shaping.js";
import { pad, slice } from "../../../../ops/slicing.js";
import { eachAxis, type Pair, reachOf, type Window } from "../../../../ops/window.js";
import {
  type AttributesOf,
  fixedSize,
  malformed,
  type NodeUse,
  type Operators,
  operator,
} from "../operator.js";
import {
  imageSize,
  imagesOf,
  pairOf,
  perAxis,
  resultFrom,
  slide,
  statedWindow,
  type WindowAttributes,
  windowFields,
  windowOver,
  withPadding,
} from "./windows.js";

const convolutionFields = { ...windowFields, group: z.int().positive().default(1) };

const transposedFields = {
  ...convolutionFields,
  output_padding: z.array(z.int().nonnegative()).max(2).optional(),
  output_shape: perAxis.optional(),
};

/** The weights in Lathe's order, and the window that they span. */
function filtersOf(node: NodeUse, given: WindowAttributes): { weights: Tensor; stated: Window } {
  const stored = node.ranked(1, [node.input(0).shape.length], "weight");
  const size = stored.shape.slice(2).map((each) => fixedSize(each, "the weights"));
  if (given.kernel_shape !== undefined && !sameShape(given.kernel_shape, size)) {
    malformed(`weights of size ${formatShape(given.kernel_shape)}`, formatShape(size));
  }
  const weights = permute(size.length === 1 ? expandDims(stored, 2) : stored, [2, 3, 1, 0]);
  return { weights, stated: statedWindow(node, given, size) };
}

function withBias(node: NodeUse, images: Tensor): Tensor {
  return resultFrom(node, node.has(2) ? add(images, node.ranked(2, [1], "bias")) : images);
}

/** The padding to take off a transposed convolution's full result. A negative amount adds zeros. */
function trimming(
  node: NodeUse,
  given: AttributesOf<typeof transposedFields>,
  stated: Window,
  sizes: { input: Pair; full: Pair },
): Window {
  const extra = pairOf(node, given.output_padding, 0);
  let window = given.auto_pad === "VALID" ? withPadding(stated, [0, 0], true) : stated;
  if (given.output_shape !== undefined || given.auto_pad.startsWith("SAME")) {
    const wanted = given.output_shape
      ? pairOf(node, given.output_shape, 1)
      : eachAxis((axis) => sizes.input[axis] * stated.stride[axis]);
    const total = eachAxis((axis) => sizes.full[axis] + extra[axis] - wanted[axis]);
    const trimmed = eachAxis((axis) => Math.max(total[axis], 0));
    const { before } = withPadding(stated, trimmed, given.auto_pad === "SAME_UPPER");
    window = { ...stated, before, after: eachAxis((axis) => total[axis] - before[axis]) };
  }
  const { after } = window;
  return { ...window, after: eachAxis((axis) => after[axis] - extra[axis]) };
}

export const convolutionOperators: Operators = {
  Conv: operator(convolutionFields, (node, given) => {
    const images = imagesOf(node);
    const { weights, stated } = filtersOf(node, given);
    const filtered = slide(images, windowOver(images, stated, given), 0, (part, window) =>
      conv2d(part, weights, { ...window, groups: given.group }),
    );
    return withBias(node, filtered);
  }),
  ConvTranspose: operator(transposedFields, (node, given) => {
    const images = imagesOf(node);
    const { weights, stated } = filtersOf(node, given);
    const [input, reach] = [imageSize(images), reachOf(stated)];
    const full = eachAxis((axis) => (input[axis] - 1) * stated.stride[axis] + reach[axis]);
    const { before, after } = trimming(node, given, stated, { input, full });
    const untrimmed = { ...withPadding(stated, [0, 0], true), groups: given.group };
    let result = conv2dTransposed(images, weights, untrimmed, full);
    for (const axis of [0, 1] as const) {
      const extended = after[axis] < 0 ? pad(result, axis + 1, 0, -after[axis]) : result;
      result = slice(extended, axis + 1, before[axis], full[axis] - before[axis] - after[axis]);
    }
    return withBias(node, result);
  }),
};
