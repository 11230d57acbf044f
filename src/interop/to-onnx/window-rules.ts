// Convolution and pooling. Lathe keeps channels last, and ONNX first.

import { eachAxis, type Pair, reachOf, type Window } from "../../ops/window.js";
import { itemAt } from "../../support/lists.js";
import type { Attribute, OnnxBuilder, Value } from "./builder.js";
import type { OpRules } from "./op-rule.js";

const CHANNELS_FIRST = [0, 3, 1, 2];
const CHANNELS_LAST = [0, 2, 3, 1];
const FILTERS_FIRST = [3, 2, 0, 1];

type Convolution = Window & { readonly groups: number };

function geometryOf({ size, stride, dilation }: Window): Record<string, Attribute> {
  return { kernel_shape: size, strides: stride, dilations: dilation };
}

function operandsOf(onnx: OnnxBuilder, inputs: readonly Value[]): Value[] {
  return [
    onnx.transpose(itemAt(inputs, 0), CHANNELS_FIRST),
    onnx.transpose(itemAt(inputs, 1), FILTERS_FIRST),
  ];
}

/** A negative amount crops. */
function padded(onnx: OnnxBuilder, images: Value, before: Pair, after: Pair, fill: number): Value {
  if ([...before, ...after].every((amount) => amount === 0)) {
    return images;
  }
  return onnx.op("Pad", [images, onnx.integers([0, 0, ...before, 0, 0, ...after]), fill]);
}

export const windowRules: OpRules = {
  conv2d(onnx, inputs, node) {
    const options = node.options as Convolution;
    const pads = [...options.before, ...options.after];
    const attributes = { ...geometryOf(options), pads, group: options.groups };
    return onnx.transpose(onnx.op("Conv", operandsOf(onnx, inputs), attributes), CHANNELS_LAST);
  },
  conv2dTransposed(onnx, inputs, node) {
    const options = node.options as Convolution & { imageSize: Pair };
    const { stride, before, imageSize, groups } = options;
    const attributes = { ...geometryOf(options), group: groups };
    const whole = onnx.op("ConvTranspose", operandsOf(onnx, inputs), attributes);
    const { shape } = itemAt(node.inputs, 0);
    const after = eachAxis((axis) => {
      const covered = (Number(shape[axis + 1]) - 1) * stride[axis] + reachOf(options)[axis];
      return before[axis] + imageSize[axis] - covered;
    });
    const cut = eachAxis((axis) => 0 - before[axis]);
    return onnx.transpose(padded(onnx, whole, cut, after, 0), CHANNELS_LAST);
  },
  maxPool(onnx, inputs, node) {
    const window = node.options as Window;
    const images = onnx.transpose(itemAt(inputs, 0), CHANNELS_FIRST);
    // MaxPool's own padding must be smaller than its kernel, which a dilated window's is not.
    const framed = padded(onnx, images, window.before, window.after, -Infinity);
    return onnx.transpose(onnx.op("MaxPool", [framed], geometryOf(window)), CHANNELS_LAST);
  },
};
