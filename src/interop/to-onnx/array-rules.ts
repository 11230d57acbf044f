// The ops that make, rearrange, pick from or reduce arrays.

import { addDims, type Dim } from "../../graph/dims.js";
import type { Node, Tensor } from "../../graph/tensor.js";
import { itemAt, range } from "../../support/lists.js";
import type { OnnxBuilder, Value } from "./builder.js";
import { workingType } from "./element-rules.js";
import type { OpRule, OpRules } from "./op-rule.js";

function resultOf({ outputs }: Node): Tensor {
  return itemAt(outputs, 0);
}

function axisOf({ options }: Node): number {
  return (options as { axis: number }).axis;
}

function asResult(onnx: OnnxBuilder, inputs: readonly Value[], node: Node): Value[] {
  return inputs.map((input) => onnx.cast(input, resultOf(node).dtype));
}

function reduction(op: string): OpRule {
  return (onnx, inputs, node) => {
    const { axes } = node.options as { axes: number[] };
    const x = onnx.cast(itemAt(inputs, 0), workingType(resultOf(node).dtype));
    return axes.length === 0 ? x : onnx.op(op, [x, onnx.integers(axes)], { keepdims: 0 });
  };
}

function argExtreme(op: string): OpRule {
  return (onnx, inputs, node) => {
    const x = onnx.cast(itemAt(inputs, 0), workingType(itemAt(node.inputs, 0).dtype));
    return onnx.node(op, [x], ["int64"], { axis: axisOf(node), keepdims: 0 });
  };
}

export const arrayRules: OpRules = {
  fill(onnx, _, node) {
    const { shape, dtype } = resultOf(node);
    const { value } = node.options as { value: number | string };
    return onnx.expand(onnx.constant(dtype, [value], []), shape);
  },
  constant(onnx, _, node) {
    const { values, shape } = node.options as { values: (number | string)[]; shape: number[] };
    return onnx.constant(resultOf(node).dtype, values, shape);
  },
  size: (onnx, _, { options }) => onnx.reshape(onnx.shape([(options as { size: Dim }).size]), []),
  reshape: (onnx, inputs, node) => onnx.reshape(itemAt(inputs, 0), resultOf(node).shape),
  broadcast: (onnx, inputs, node) => onnx.expand(itemAt(inputs, 0), resultOf(node).shape),
  permute: (onnx, inputs, { options }) =>
    onnx.transpose(itemAt(inputs, 0), (options as { order: number[] }).order),
  slice(onnx, inputs, node) {
    const { start, size } = node.options as { start: Dim; size: Dim };
    // The op's shape rule has checked that the sum has a spelling.
    return onnx.slice(itemAt(inputs, 0), axisOf(node), start, addDims(start, size) as Dim);
  },
  concat: (onnx, inputs, node) => onnx.concat(asResult(onnx, inputs, node), axisOf(node)),
  gather: (onnx, inputs, node) => onnx.op("Gather", inputs, { axis: axisOf(node) }),
  matmul: (onnx, inputs, node) => onnx.op("MatMul", asResult(onnx, inputs, node)),
  sum: reduction("ReduceSum"),
  product: reduction("ReduceProd"),
  max: reduction("ReduceMax"),
  min: reduction("ReduceMin"),
  argmax: argExtreme("ArgMax"),
  argmin: argExtreme("ArgMin"),
  cumsum(onnx, inputs, node) {
    const reverse = Number((node.options as { reverse: boolean }).reverse);
    const axis = onnx.constant("int64", [axisOf(node)], []);
    return onnx.op("CumSum", [...asResult(onnx, inputs, node), axis], { reverse });
  },
  softmax: (onnx, inputs) => onnx.op("Softmax", inputs, { axis: -1 }),
  logSoftmax: (onnx, inputs) => onnx.op("LogSoftmax", inputs, { axis: -1 }),
  softmaxCrossEntropy(onnx, inputs, node) {
    const logs = onnx.op("LogSoftmax", inputs.slice(0, 1), { axis: -1 });
    const labels = onnx.op("Unsqueeze", [itemAt(inputs, 1), onnx.integers([-1])]);
    const chosen = onnx.op("GatherElements", [logs, labels], { axis: -1 });
    return onnx.reshape(onnx.op("Neg", [chosen]), resultOf(node).shape);
  },
  moments(onnx, inputs, node) {
    const x = itemAt(inputs, 0);
    const axes = onnx.integers(range(itemAt(node.inputs, 0).shape.length - 1));
    const meanOf = (values: Value): Value => onnx.op("ReduceMean", [values, axes], { keepdims: 0 });
    const mean = meanOf(x);
    const centred = onnx.op("Sub", [x, mean]);
    return [mean, meanOf(onnx.op("Mul", [centred, centred]))];
  },
};
