// How an elementwise op is defined: broadcasting, type promotion and lowering, stated once.

import * as z from "zod";
import { type DType, isFloat, promote } from "../engine/dtype.js";
import type { Op } from "../graph/op.js";
import { broadcastShapes } from "../graph/shape.js";
import { apply, Tensor } from "../graph/tensor.js";
import { itemAt } from "../support/lists.js";
import { fill } from "./leaves.js";

/** A plain number takes the type of the tensors beside it, if it fits that type. */
export type Operand = Tensor | number;

export const noOptions = z.strictObject({});
export type NoOptions = z.infer<typeof noOptions>;

/** "float" turns integers into float32; "bool" compares; "same" keeps the operands' type. */
type ResultKind = "same" | "float" | "bool";

interface Rule<Gradient> {
  readonly description: string;
  readonly result: ResultKind;
  /** Absent for an op that is piecewise constant. */
  readonly gradient?: Gradient;
}

type Gradients = readonly (Tensor | undefined)[];

export type Unary = ((x: Tensor) => Tensor) & { readonly op: Op };
export type Binary = ((x: Operand, y: Operand) => Tensor) & { readonly op: Op };
export type Ternary = ((x: Operand, y: Operand, z: Operand) => Tensor) & { readonly op: Op };

function literalType(value: number, beside: DType): DType {
  if (isFloat(beside)) {
    return beside;
  }
  if (!Number.isSafeInteger(value)) {
    return "float32";
  }
  if (beside === "uint8" && value >= 0 && value <= 255) {
    return beside;
  }
  return promote(beside, value === (value | 0) ? "int32" : "int64");
}

export function toTensors(operands: readonly Operand[]): Tensor[] {
  const tensors = operands.filter((operand) => operand instanceof Tensor);
  const beside = promote(...tensors.map((tensor) => tensor.dtype));
  return operands.map((operand) =>
    typeof operand === "number" ? fill(operand, [], literalType(operand, beside)) : operand,
  );
}

function elementOp(
  name: string,
  arity: number,
  { description, result, gradient }: Rule<(upstream: Tensor, ...values: Tensor[]) => Gradients>,
): Op<NoOptions> {
  const operandType = (dtypes: readonly DType[]): DType =>
    promote(...dtypes, result === "float" ? "float32" : "bool");
  return {
    name,
    description,
    options: noOptions,
    arity,
    infer(inputs) {
      const dtype = result === "bool" ? "bool" : operandType(inputs.map((input) => input.dtype));
      return [{ shape: broadcastShapes(name, inputs), dtype }];
    },
    gradient:
      gradient && (({ inputs, outputs, upstream }) => gradient(upstream, ...inputs, ...outputs)),
    lower({ lowering, inputs, results }) {
      const dtype = operandType(inputs.map((input) => input.storage.dtype));
      return [lowering.element(name, inputs, itemAt(results, 0), dtype)];
    },
  };
}

/** The name is also that of the engine's routine. */
export function defineUnary(
  name: string,
  rule: Rule<(upstream: Tensor, x: Tensor, result: Tensor) => Tensor>,
): Unary {
  const { gradient } = rule;
  const op = elementOp(name, 1, {
    ...rule,
    gradient: gradient && ((upstream, x, result) => [gradient(upstream, x, result)]),
  });
  return Object.assign((x: Tensor) => apply(op, [x], {}), { op });
}

export function defineBinary(
  name: string,
  rule: Rule<(upstream: Tensor, x: Tensor, y: Tensor, result: Tensor) => Gradients>,
): Binary {
  const op = elementOp(name, 2, rule);
  return Object.assign((x: Operand, y: Operand) => apply(op, toTensors([x, y]), {}), { op });
}

export function defineTernary(
  name: string,
  rule: Rule<(upstream: Tensor, x: Tensor, y: Tensor, z: Tensor) => Gradients>,
): Ternary {
  const op = elementOp(name, 3, rule);
  const call = (x: Operand, y: Operand, z: Operand): Tensor => apply(op, toTensors([x, y, z]), {});
  return Object.assign(call, { op });
}
