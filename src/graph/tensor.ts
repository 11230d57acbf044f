import type { DType } from "../engine/dtype.js";
import { itemAt } from "../support/lists.js";
import type { Op } from "./op.js";
import { formatShape, type Shape, ShapeError, type TensorType } from "./shape.js";

/** Where a node came from, for errors and profiles. */
export interface Origin {
  /** The layer's name, or "". */
  readonly layer: string;
  /** Made by differentiation. */
  readonly backward: boolean;
}

let nextNodeId = 0;
let currentOrigin: Origin = { layer: "", backward: false };

/** One application of an op. Nodes are immutable, and a graph is all that some tensors depend on. */
export class Node {
  /** Rises in order of creation, which is therefore an order of evaluation. */
  readonly id: number = nextNodeId++;
  readonly origin: Origin = currentOrigin;
  readonly outputs: readonly Tensor[];

  constructor(
    readonly op: Op,
    readonly inputs: readonly Tensor[],
    readonly options: unknown,
  ) {
    expectTensors(op.name, inputs);
    if (op.arity === "any" ? inputs.length === 0 : inputs.length !== op.arity) {
      const expected = `${op.arity === "any" ? "1 or more" : op.arity} inputs`;
      throw new ShapeError({ op: op.name, expected, received: `${inputs.length}` });
    }
    this.outputs = op.infer(inputs, options).map((type, index) => new Tensor(this, index, type));
  }
}

/** A value that is not computed yet: one output of a node. */
export class Tensor implements TensorType {
  readonly shape: Shape;
  readonly dtype: DType;

  constructor(
    /** @internal */
    readonly node: Node,
    /** @internal */
    readonly index: number,
    type: TensorType,
  ) {
    this.shape = type.shape;
    this.dtype = type.dtype;
  }

  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return `Tensor ${this.dtype} ${formatShape(this.shape)}`;
  }
}

/** For values from JavaScript callers, whom no type checker has helped. */
export function expectTensors(op: string, values: readonly unknown[]): readonly Tensor[] {
  for (const value of values) {
    if (!(value instanceof Tensor)) {
      throw new ShapeError({
        op,
        expected: "a tensor of a graph",
        received: value === undefined || value === null ? `${value}` : value.constructor?.name,
        hint: "Make one with a graph's placeholder, variable or constant.",
      });
    }
  }
  return values as readonly Tensor[];
}

/** The first output of a new node. */
export function apply<Options>(
  op: Op<Options>,
  inputs: readonly Tensor[],
  options: Options,
): Tensor {
  return itemAt(new Node(op, inputs, options).outputs, 0);
}

/** Marks the nodes that `build` creates. */
export function withOrigin<Result>(origin: Origin, build: () => Result): Result {
  const outer = currentOrigin;
  currentOrigin = origin;
  try {
    return build();
  } finally {
    currentOrigin = outer;
  }
}

/** The nodes that `outputs` depend on, each after its inputs. The search ends at known tensors. */
export function nodesUnder(
  outputs: readonly Tensor[],
  isKnown: (tensor: Tensor) => boolean = () => false,
): Node[] {
  const found = new Set<Node>();
  const pending = [...outputs];
  for (let tensor = pending.pop(); tensor !== undefined; tensor = pending.pop()) {
    if (!found.has(tensor.node) && !isKnown(tensor)) {
      found.add(tensor.node);
      pending.push(...tensor.node.inputs);
    }
  }
  return [...found].sort((left, right) => left.id - right.id);
}
