// Lets other formats' importers use ONNX's operators, and with them its folding of shapes.

import type { DType } from "../../engine/dtype.js";
import type { Dim } from "../../graph/dims.js";
import { isFixed } from "../../graph/shape.js";
import type { Tensor } from "../../graph/tensor.js";
import { constant } from "../../ops/leaves.js";
import { stack } from "../../ops/slicing.js";
import { itemAt, valueAt } from "../../support/lists.js";
import { parseAttributes } from "../onnx/import/attributes.js";
import type { KnownValues } from "../onnx/import/known-values.js";
import { NodeUse, type Scope } from "../onnx/import/operator.js";
import { sizeAs } from "../onnx/import/operators/constants.js";
import { operators } from "../onnx/import/operators/index.js";

const OPSET = 21;

export interface OnnxCall {
  readonly opType: string;
  /** Undefined leaves an optional one out. */
  readonly inputs: readonly (Tensor | undefined)[];
  readonly attributes?: Readonly<Record<string, unknown>>;
  readonly outputCount?: number;
}

function needsGraph(): never {
  throw new RangeError("this operator needs an ONNX graph around it");
}

export function applyOnnx(knownValues: KnownValues, call: OnnxCall): Tensor[] {
  const { opType, inputs, attributes = {}, outputCount = 1 } = call;
  const scope: Scope = {
    opset: OPSET,
    value: (position) => itemAt(inputs, Number(position)) as Tensor,
    known: (tensor) => knownValues.of(tensor),
    constant: needsGraph,
    inline: needsGraph,
  };
  const input = inputs.map((tensor, position) => (tensor === undefined ? "" : `${position}`));
  const use = new NodeUse(scope, { opType, input, output: new Array(outputCount).fill("result") });
  const operator = valueAt(operators, opType);
  return [operator.convert(use, parseAttributes(attributes, operator.attributes))].flat();
}

/** Sizes, some of which may be open, as an operator takes them. */
export function sizesTensor(sizes: readonly Dim[], dtype: DType = "int64"): Tensor {
  if (isFixed(sizes)) {
    return constant(sizes, [sizes.length], dtype);
  }
  const scalars = sizes.map((size) => sizeAs(size, dtype));
  return stack(scalars, 0);
}
