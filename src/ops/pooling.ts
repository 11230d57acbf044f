// A window's taps are numbered in row-major order, and held as floats beside the values.

import { defineOp, type LoweringContext, type Op } from "../graph/op.js";
import { formatShape, ShapeError, sameShape, type TensorType } from "../graph/shape.js";
import { apply, type Tensor } from "../graph/tensor.js";
import type { View } from "../graph/view.js";
import { itemAt } from "../support/lists.js";
import { add, relu } from "./arithmetic.js";
import { conv2d } from "./convolution.js";
import { fill } from "./leaves.js";
import {
  imageShapeOf,
  imageSizeOption,
  slidShape,
  type Window,
  windowAttributes,
  windowOptions,
} from "./window.js";

function pooledType(op: string, images: TensorType, window: Window): TensorType {
  const shape = imageShapeOf(op, images);
  return { shape: slidShape(op, shape, window, shape.channels), dtype: images.dtype };
}

function expectPooled(op: string, actual: TensorType, { shape, dtype }: TensorType): void {
  if (actual.dtype !== dtype || !sameShape(actual.shape, shape)) {
    const expected = `one value per window, as ${dtype} ${formatShape(shape)}`;
    throw new ShapeError({
      op,
      expected,
      received: `${actual.dtype} ${formatShape(actual.shape)}`,
    });
  }
}

function lowerTo<Options extends Window>(
  kernel: string,
): (context: LoweringContext<Options>) => View[] {
  return ({ lowering, inputs, results, options }) => {
    const outputs = results.map((result) => lowering.temporary(result));
    const attributes = windowAttributes(options);
    lowering.emit({
      kernel,
      inputs: inputs.map((input) => lowering.dense(input)),
      outputs,
      attributes,
    });
    return outputs;
  };
}

const maxPoolOp = defineOp({
  name: "maxPool",
  description:
    "The largest value in each window, and the first tap that holds it. Padding never wins.",
  options: windowOptions,
  arity: 1,
  infer(inputs, window) {
    const pooled = pooledType("maxPool", itemAt(inputs, 0), window);
    return [pooled, pooled];
  },
  gradient: ({ inputs, outputs, gradients: [byValues], options }) => [
    byValues && spreadTaps(byValues, itemAt(outputs, 1), options, itemAt(inputs, 0)),
  ],
  lower: lowerTo("maxPool"),
});

const pickTapsOp: Op<Window> = defineOp({
  name: "pickTaps",
  description: "Each window's value at the given tap.",
  options: windowOptions,
  arity: 2,
  infer(inputs, window) {
    const pooled = pooledType("pickTaps", itemAt(inputs, 0), window);
    expectPooled("pickTaps", itemAt(inputs, 1), pooled);
    return [pooled];
  },
  gradient: ({ inputs, upstream, options }) => [
    spreadTaps(upstream, itemAt(inputs, 1), options, itemAt(inputs, 0)),
  ],
  lower: lowerTo("pickTaps"),
});

const spreadTapsOp = defineOp({
  name: "spreadTaps",
  description: "Zeros, plus each window's value at its tap. It is the transpose of pickTaps.",
  options: windowOptions.extend({ imageSize: imageSizeOption }),
  arity: 2,
  infer(inputs, options) {
    const { batch, channels } = imageShapeOf("spreadTaps", itemAt(inputs, 0));
    const images = {
      shape: [batch, ...options.imageSize, channels],
      dtype: itemAt(inputs, 0).dtype,
    };
    for (const input of inputs) {
      expectPooled("spreadTaps", input, pooledType("spreadTaps", images, options));
    }
    return [images];
  },
  gradient: ({ inputs, upstream, options: { imageSize: _, ...window } }) => [
    apply(pickTapsOp, [upstream, itemAt(inputs, 1)], window),
  ],
  lower: lowerTo("spreadTaps"),
});

function spreadTaps(values: Tensor, taps: Tensor, window: Window, like: Tensor): Tensor {
  const imageSize = imageShapeOf("spreadTaps", like).size;
  return apply(spreadTapsOp, [values, taps], { ...window, imageSize });
}

/** ReLU and a bias keep the order within a channel, so they wait for the smaller, pooled images. */
export function maxPool(images: Tensor, window: Window): Tensor {
  const { op, inputs } = images.node;
  const [inner, bias] = inputs;
  if (inner !== undefined && sameShape(inner.shape, images.shape) && inner.dtype === images.dtype) {
    if (op.name === "relu") {
      return relu(maxPool(inner, window));
    }
    if (op === add.op && bias?.shape.length === 1) {
      return add(maxPool(inner, window), bias);
    }
  }
  return apply(maxPoolOp, [images], window);
}

/** The sum of each window, with padding as zeros. */
export function sumPool(images: Tensor, window: Window): Tensor {
  const { channels } = imageShapeOf("sumPool", images);
  return conv2d(images, fill(1, [...window.size, 1, channels], images.dtype), {
    ...window,
    groups: channels,
  });
}

export const poolingOps: readonly Op[] = [maxPoolOp, pickTapsOp, spreadTapsOp];
