// What an op's definition looks like, and what it is given.

import * as z from "zod";
import { DTYPES } from "../../engine/dtype.js";
import type { Dim } from "../../graph/dims.js";
import { isFixed } from "../../graph/shape.js";
import type { Tensor } from "../../graph/tensor.js";
import { itemAt } from "../../support/lists.js";
import type { WeightRole } from "../importer.js";
import { type AttributesOf, malformed, only } from "../onnx/import/operator.js";
import { Refusal } from "../onnx/import/refusal.js";
import { applyOnnx, type OnnxCall } from "../shared/onnx-operators.js";
import type { Conversion } from "./conversion.js";
import type { Frame } from "./frame.js";
import type { GraphNode, Port } from "./program.js";
import { TensorList } from "./tensor-list.js";
import type { Value } from "./values.js";

export class Call {
  readonly conversion: Conversion;

  constructor(
    readonly frame: Frame,
    readonly node: GraphNode,
  ) {
    this.conversion = frame.conversion;
  }

  port(position: number): Port {
    return this.node.inputs[position] ?? malformed(`an input at position ${position}`, "none");
  }

  value(position: number): Value {
    return this.frame.value(this.port(position));
  }

  values(): Value[] {
    return this.node.inputs.map((port) => this.frame.value(port));
  }

  /** `role` says how training treats the value if it is a stored weight. */
  input(position: number, role?: WeightRole): Tensor {
    return this.conversion.tensorOf(this.value(position), role);
  }

  optional(position: number, role?: WeightRole): Tensor | undefined {
    return position < this.node.inputs.length ? this.input(position, role) : undefined;
  }

  /** The first `count` inputs, or all. */
  inputs(count = this.node.inputs.length): Tensor[] {
    return Array.from({ length: Math.max(count, 1) }, (_, position) => this.input(position));
  }

  list(position: number): TensorList {
    const value = this.value(position);
    return value instanceof TensorList ? value : malformed("a list", "a tensor");
  }

  known(position: number): readonly Dim[] | undefined {
    return this.conversion.knownValues.of(this.input(position, "state"));
  }

  /** An input that decides a shape. `what` names it in a refusal. */
  sizes(position: number, what: string): readonly Dim[] {
    const values = this.known(position);
    if (values === undefined) {
      throw new Refusal(`${what} known only when the model runs`);
    }
    return values;
  }

  numbers(position: number, what: string): readonly number[] {
    const values = this.sizes(position, what);
    if (!isFixed(values)) {
      throw new Refusal(`${what} taken from an open size (--input-shape fixes it)`);
    }
    return values;
  }

  number(position: number, what: string): number {
    return only(this.numbers(position, what), what);
  }

  onnx(opType: string, inputs: OnnxCall["inputs"], attributes?: OnnxCall["attributes"]): Tensor {
    return itemAt(applyOnnx(this.conversion.knownValues, { opType, inputs, attributes }), 0);
  }
}

type Results = Value | readonly Value[];

export interface Operator {
  /** It takes no attribute and no value that the op would ignore. */
  readonly attributes: z.ZodType;
  /** It picks the inputs to convert by itself, and copes with failed ones. */
  readonly steers?: boolean;
  convert(call: Call, attributes: unknown): Results;
}

export type Operators = Readonly<Record<string, Operator>>;

export function operator<Fields extends z.ZodRawShape>(
  fields: Fields,
  convert: (call: Call, attributes: AttributesOf<Fields>) => Results,
): Operator {
  return { attributes: z.strictObject(fields), convert };
}

export function steering(plain: Operator): Operator {
  return { ...plain, steers: true };
}

/** For an op that means what one of ONNX's does. */
export function likeOnnx(opType: string): Operator {
  return operator({}, (call) => call.onnx(opType, call.inputs()));
}

export const off = z.boolean().default(false);
export const dtypeName = z.enum(DTYPES);

/** For an attribute that cannot change a result, such as a hint for speed. */
export const hint = z.unknown().optional();
