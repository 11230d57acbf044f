// An ONNX graph under construction.

import { createArray, type DType, type TypedArray } from "../../engine/dtype.js";
import { type Dim, parseDim } from "../../graph/dims.js";
import type { Shape } from "../../graph/shape.js";
import { itemAt, valueAt } from "../../support/lists.js";
import { ElementType } from "../onnx/schema.js";

export type ValueType = DType | "string";

/** It gets its name when the model is encoded, so that none can clash with a column's. */
export interface Value {
  readonly type: ValueType;
  readonly hint: string;
}

/** Plain numbers take the type of the first value beside them. A list is one axis. */
export type Operand = Value | number | readonly number[];

export type Attribute =
  | number
  | string
  | readonly number[]
  | { readonly floats: readonly number[] }
  | { readonly strings: readonly string[] };

export interface OnnxNode {
  readonly op: string;
  readonly inputs: readonly Value[];
  readonly outputs: readonly Value[];
  readonly attributes: Readonly<Record<string, Attribute>>;
}

export interface Port {
  readonly name: string;
  readonly value: Value;
  readonly shape: Shape;
}

export interface Constant {
  readonly shape: readonly number[];
  readonly data: TypedArray | readonly string[];
}

const GIVING_BOOL = ["Equal", "Less", "LessOrEqual", "Greater", "GreaterOrEqual", "IsNaN"];

function isValue(operand: Operand): operand is Value {
  return typeof operand === "object" && "type" in operand;
}

export class OnnxBuilder {
  readonly nodes: OnnxNode[] = [];
  readonly inputs: Port[] = [];
  readonly outputs: Port[] = [];
  readonly constants = new Map<Value, Constant>();
  readonly metadata = new Map<string, string>();
  /** What ONNX cannot express. Building goes on, so that one error can name it all. */
  readonly refused = new Set<string>();
  readonly #sizes = new Map<string, Value>();

  input(name: string, type: ValueType, shape: Shape): Value {
    const value = { type, hint: name };
    this.inputs.push({ name, value, shape });
    for (const [axis, dim] of shape.entries()) {
      if (typeof dim === "string" && !this.#sizes.has(dim)) {
        this.#sizes.set(dim, this.sizeAlong(value, axis));
      }
    }
    return value;
  }

  output(name: string, value: Value, shape: Shape): void {
    this.outputs.push({ name, value: this.op("Identity", [value]), shape });
  }

  /** Gives a stand-in, to go on with. */
  refuse(what: string, type: ValueType = "float64"): Value {
    this.refused.add(what);
    return { type, hint: "refused" };
  }

  array(type: ValueType, constant: Constant, hint = "constant"): Value {
    const value = { type, hint };
    this.constants.set(value, constant);
    return value;
  }

  constant(
    type: DType,
    numbers: readonly (number | string)[],
    shape: readonly number[] = [numbers.length],
  ): Value {
    const data = createArray(type, numbers.length);
    for (const [index, number] of numbers.entries()) {
      const plain = type === "bool" ? Number(Number(number) !== 0) : Number(number);
      data[index] = type === "int64" ? BigInt(number) : plain;
    }
    return this.array(type, { shape, data });
  }

  integers(numbers: readonly number[]): Value {
    return this.constant("int64", numbers);
  }

  node(
    op: string,
    inputs: readonly Value[],
    types: readonly ValueType[],
    attributes: OnnxNode["attributes"] = {},
  ): Value[] {
    const outputs = types.map((type) => ({ type, hint: op }));
    this.nodes.push({ op, inputs, outputs, attributes });
    return outputs;
  }

  /** An operator with one result, which is a truth value or of its first operand's type. */
  op(name: string, operands: readonly Operand[], attributes?: OnnxNode["attributes"]): Value {
    const type = operands.find(isValue)?.type ?? "float64";
    const inputs = operands.map((operand) => this.#typed(operand, type));
    const result = GIVING_BOOL.includes(name) ? "bool" : type;
    return itemAt(this.node(name, inputs, [result], attributes), 0);
  }

  where(test: Value, ifTrue: Operand, ifFalse: Operand): Value {
    const type = [ifTrue, ifFalse].find(isValue)?.type ?? "float64";
    const branches = [this.#typed(ifTrue, type), this.#typed(ifFalse, type)];
    return itemAt(this.node("Where", [test, ...branches], [type]), 0);
  }

  cast(value: Value, type: DType): Value {
    const to = ElementType[type];
    return value.type === type ? value : itemAt(this.node("Cast", [value], [type], { to }), 0);
  }

  /** As int64 [1]. */
  sizeAlong(value: Value, axis: number): Value {
    return itemAt(this.node("Shape", [value], ["int64"], { start: axis, end: axis + 1 }), 0);
  }

  /** Replaces the size that an input's axis gave a symbol. */
  bindSize(symbol: string, size: Value): void {
    this.#sizes.set(symbol, size);
  }

  /** The sizes as a list of int64. */
  shape(dims: Shape): Value {
    if (dims.every((dim) => typeof dim === "number")) {
      return this.integers(dims);
    }
    const sizes = dims.map((dim) => this.#size(dim));
    return this.concat(sizes, 0);
  }

  reshape(value: Value, dims: Shape): Value {
    const hasOneUnknown = dims.filter((dim) => typeof dim === "string").length === 1;
    if (hasOneUnknown && !dims.includes(0)) {
      const fixed = dims.map((dim) => (typeof dim === "string" ? -1 : dim));
      return this.op("Reshape", [value, this.integers(fixed)]);
    }
    return this.op("Reshape", [value, this.shape(dims)], dims.includes(0) ? { allowzero: 1 } : {});
  }

  expand(value: Value, dims: Shape): Value {
    return dims.length === 0 ? value : this.op("Expand", [value, this.shape(dims)]);
  }

  concat(parts: readonly Value[], axis: number): Value {
    return parts.length === 1 ? itemAt(parts, 0) : this.op("Concat", parts, { axis });
  }

  slice(value: Value, axis: number, start: Dim, end: Dim): Value {
    return this.op("Slice", [value, this.shape([start]), this.shape([end]), this.integers([axis])]);
  }

  transpose(value: Value, perm: readonly number[]): Value {
    return this.op("Transpose", [value], { perm });
  }

  /** Along the last axis, which stays with a size of 1. */
  sumRows(value: Value): Value {
    return this.op("ReduceSum", [value, this.integers([-1])]);
  }

  /** Each value's position among the keys, as int64, or else their count. */
  positionAmong(value: Value, keys: readonly string[] | readonly number[]): Value {
    const ofKeys: OnnxNode["attributes"] =
      value.type === "string"
        ? { keys_strings: { strings: keys.map(String) } }
        : { keys_int64s: keys.map(Number) };
    const attributes = { values_int64s: [...keys.keys()], default_int64: keys.length };
    return itemAt(this.node("LabelEncoder", [value], ["int64"], { ...ofKeys, ...attributes }), 0);
  }

  /** The float64 numbers at these positions. */
  pick(numbers: readonly number[], positions: Value): Value {
    return this.op("Gather", [this.constant("float64", numbers), positions]);
  }

  #size(dim: Dim): Value {
    const { factor, symbols } = parseDim(dim);
    const factors = symbols.map((symbol) => valueAt(this.#sizes, symbol));
    if (factor !== 1 || symbols.length === 0) {
      factors.push(this.integers([factor]));
    }
    return factors.reduce((product, next) => this.op("Mul", [product, next]));
  }

  #typed(operand: Operand, type: ValueType): Value {
    if (isValue(operand)) {
      return operand;
    }
    if (type === "string") {
      throw new TypeError("a number cannot stand beside text");
    }
    return typeof operand === "number"
      ? this.constant(type, [operand], [])
      : this.constant(type, operand);
  }
}
