// What an operator's definition looks like, and what it is given.

import * as z from "zod";
import type { Dim } from "../../../graph/dims.js";
import { formatShape, isFixed, ShapeError } from "../../../graph/shape.js";
import type { Tensor } from "../../../graph/tensor.js";
import type { WeightRole } from "../../importer.js";
import type { GraphProto, NodeProto, TensorProto } from "../schema.js";
import { Refusal } from "./refusal.js";

/** The graph around a node. */
export interface Scope {
  readonly opset: number;
  /** `role` says how training treats the value if it is a stored weight. */
  value(name: string, role?: WeightRole): Tensor;
  known(tensor: Tensor): readonly Dim[] | undefined;
  /** Values that training leaves alone. */
  constant(name: string, tensor: TensorProto): Tensor;
  inline(graph: GraphProto): Tensor[];
}

export class NodeUse {
  private readonly read = new Set<number>();

  constructor(
    readonly scope: Scope,
    readonly proto: NodeProto,
  ) {}

  get opset(): number {
    return this.scope.opset;
  }

  has(position: number): boolean {
    return Boolean(this.proto.input?.[position]);
  }

  input(position: number, role?: WeightRole): Tensor {
    return this.optional(position, role) ?? malformed(`an input at position ${position}`, "none");
  }

  optional(position: number, role?: WeightRole): Tensor | undefined {
    this.read.add(position);
    const name = this.proto.input?.[position];
    return name ? this.scope.value(name, role) : undefined;
  }

  /** An input with one of these numbers of axes. */
  ranked(position: number, ranks: readonly number[], role?: WeightRole): Tensor {
    const tensor = this.input(position, role);
    if (!ranks.includes(tensor.shape.length)) {
      malformed(`${ranks.join(" or ")} axes in input ${position}`, formatShape(tensor.shape));
    }
    return tensor;
  }

  /** One or more. */
  inputs(): Tensor[] {
    const [, ...others] = this.proto.input ?? [];
    return [this.input(0), ...others.map((_, index) => this.input(index + 1))];
  }

  /** An input that decides a shape. `what` names it in a refusal. */
  sizes(position: number, what: string): readonly Dim[] {
    const values = this.scope.known(this.input(position, "state"));
    if (values === undefined) {
      throw new Refusal(`${what} known only when the model runs`);
    }
    return values;
  }

  numbers(position: number, what: string): readonly number[] {
    const values = this.sizes(position, what);
    if (!isFixed(values)) {
      throw new Refusal(`${what} taken from an open size`);
    }
    return values;
  }

  optionalNumbers(position: number, what: string): readonly number[] | undefined {
    return this.has(position) ? this.numbers(position, what) : undefined;
  }

  number(position: number, what: string): number {
    return only(this.numbers(position, what), what);
  }

  /** The position of an input that the operator has not looked at. */
  unreadInput(): number | undefined {
    const names = this.proto.input ?? [];
    const position = names.findIndex((name, at) => name !== "" && !this.read.has(at));
    return position === -1 ? undefined : position;
  }
}

export interface Operator {
  /** It takes no attribute and no value that the operator would ignore. */
  readonly attributes: z.ZodType;
  /** It may give fewer outputs than the node names: reading one of the others is refused. */
  convert(node: NodeUse, attributes: unknown): Tensor | readonly Tensor[];
}

export type Operators = Readonly<Record<string, Operator>>;

export type AttributesOf<Fields extends z.ZodRawShape> = z.output<z.ZodObject<Fields>>;

export function operator<Fields extends z.ZodRawShape>(
  fields: Fields,
  convert: (node: NodeUse, attributes: AttributesOf<Fields>) => Tensor | readonly Tensor[],
): Operator {
  return { attributes: z.strictObject(fields), convert };
}

export const ints = z.array(z.number().refine(Number.isInteger));
/** Unlike `z.number`, it takes infinities. */
export const float = z.custom<number>((value) => typeof value === "number");

export function flag(byDefault: boolean): z.ZodType<boolean> {
  return z.literal([0, 1]).transform(Boolean).default(byDefault);
}

/** For a node that breaks ONNX's own rules. */
export function malformed(expected: string, received: string): never {
  throw new ShapeError({ expected, received });
}

export function only<Item>(values: readonly Item[], what: string): Item {
  const [first] = values;
  return first !== undefined && values.length === 1
    ? first
    : malformed(`one value for ${what}`, `${values.length}`);
}

export function expectLength(values: readonly Dim[], length: number, what: string): void {
  if (values.length !== length) {
    malformed(`${length} values for ${what}`, formatShape(values));
  }
}

export function fixedSize(size: Dim | undefined, what: string): number {
  if (typeof size !== "number") {
    throw new Refusal(`an open size for ${what} (--input-shape fixes it)`);
  }
  return size;
}
