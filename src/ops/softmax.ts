// Softmax and its loss, all along the last axis.

import { isFloat } from "../engine/dtype.js";
import { defineOp, type Op } from "../graph/op.js";
import {
  elementCount,
  formatShape,
  type Shape,
  ShapeError,
  sameShape,
  type TensorType,
} from "../graph/shape.js";
import { apply, type Tensor } from "../graph/tensor.js";
import { itemAt } from "../support/lists.js";
import { add, multiply, subtract } from "./arithmetic.js";
import { type NoOptions, noOptions } from "./elementwise.js";
import { exp } from "./functions.js";
import { expectIndices } from "./gather.js";
import { sum } from "./reductions.js";
import { expandDims } from "./shaping.js";

function asRows(shape: Shape): Shape {
  return [elementCount(shape.slice(0, -1)), itemAt(shape, -1)];
}

function expectLogits(op: string, { shape, dtype }: TensorType): void {
  if (!isFloat(dtype) || (shape.at(-1) ?? 0) === 0) {
    const expected = "floats with one entry or more along the last axis";
    throw new ShapeError({ op, expected, received: `${dtype} ${formatShape(shape)}` });
  }
}

function rowSums(x: Tensor): Tensor {
  return sum(x, { axes: -1, keepDims: true });
}

function throughSoftmax(upstream: Tensor, probabilities: Tensor): Tensor {
  return multiply(probabilities, subtract(upstream, rowSums(multiply(upstream, probabilities))));
}

function defineSoftmax(
  name: "softmax" | "logSoftmax",
  description: string,
  gradient: (upstream: Tensor, result: Tensor) => Tensor,
): Op<NoOptions> {
  return {
    name,
    description,
    options: noOptions,
    arity: 1,
    infer(inputs) {
      expectLogits(name, itemAt(inputs, 0));
      return inputs;
    },
    gradient: ({ outputs, upstream }) => [gradient(upstream, itemAt(outputs, 0))],
    lower({ lowering, inputs, results }) {
      const output = lowering.temporary(itemAt(results, 0));
      const rows = asRows(output.shape);
      lowering.emit({
        kernel: "softmax",
        inputs: [lowering.dense(itemAt(inputs, 0), rows)],
        outputs: [lowering.dense(output, rows)],
        attributes: { log: name === "logSoftmax" ? 1 : 0 },
      });
      return [output];
    },
  };
}

const softmaxOp = defineSoftmax("softmax", "Probabilities along the last axis.", throughSoftmax);

const logSoftmaxOp = defineSoftmax(
  "logSoftmax",
  "Log-probabilities along the last axis.",
  (upstream, result) => subtract(upstream, multiply(exp(result), rowSums(upstream))),
);

export function softmax(logits: Tensor): Tensor {
  return apply(softmaxOp, [logits], {});
}

export function logSoftmax(logits: Tensor): Tensor {
  return apply(logSoftmaxOp, [logits], {});
}

const crossEntropyOp = defineOp({
  name: "softmaxCrossEntropy",
  description: "−log softmax(logits)[label] for each row, and its derivative by the logits.",
  options: noOptions,
  arity: 2,
  infer(inputs) {
    const [logits, labels] = [itemAt(inputs, 0), itemAt(inputs, 1)];
    const op = "softmaxCrossEntropy";
    expectLogits(op, logits);
    expectIndices(op, labels);
    if (!sameShape(labels.shape, logits.shape.slice(0, -1))) {
      const expected = `one label for each row of ${formatShape(logits.shape)}`;
      throw new ShapeError({ op, expected, received: formatShape(labels.shape) });
    }
    return [{ shape: labels.shape, dtype: logits.dtype }, logits];
  },
  gradient({ inputs, outputs, gradients: [byLoss, bySlope] }) {
    const first = byLoss && multiply(itemAt(outputs, 1), expandDims(byLoss, -1));
    const second = bySlope && throughSoftmax(bySlope, softmax(itemAt(inputs, 0)));
    return [first && second ? add(first, second) : (first ?? second)];
  },
  lower({ lowering, inputs, results }) {
    const [logits, labels] = [itemAt(inputs, 0), itemAt(inputs, 1)];
    const loss = lowering.temporary(itemAt(results, 0));
    const slope = lowering.temporary(itemAt(results, 1));
    const rows = asRows(logits.shape);
    lowering.emit({
      kernel: "softmaxCrossEntropy",
      inputs: [lowering.dense(logits, rows), lowering.dense(labels, rows.slice(0, 1))],
      outputs: [lowering.dense(loss, rows.slice(0, 1)), lowering.dense(slope, rows)],
    });
    return [loss, slope];
  },
});

/** `labels` holds the index of each row's class. */
export function softmaxCrossEntropy(logits: Tensor, labels: Tensor): Tensor {
  return apply(crossEntropyOp, [logits, labels], {});
}

export const softmaxOps: readonly Op[] = [softmaxOp, logSoftmaxOp, crossEntropyOp];
