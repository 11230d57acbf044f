// Exporters compute shapes inside the graph. This works such values out while importing, and keeps
// the sizes that are still open as symbols.

import { evaluate } from "../../../compiler/evaluate.js";
import { type DType, isFloat } from "../../../engine/dtype.js";
import {
  addDims,
  DIM_PATTERN,
  type Dim,
  divideDims,
  multiplyDims,
  subtractDims,
} from "../../../graph/dims.js";
import { fixedCount, isFixed } from "../../../graph/shape.js";
import { Node, nodesUnder, type Tensor } from "../../../graph/tensor.js";
import { constant, leafOf } from "../../../ops/leaves.js";
import { broadcast } from "../../../ops/shaping.js";
import { itemAt, range } from "../../../support/lists.js";
import { toInt64 } from "./tensors.js";

const MOST_ELEMENTS = 4096;

/** In row-major order. */
type Elements = readonly Dim[];

/** For ops that only move elements: whether the input at this position is moved, or steers. */
const MOVERS: Record<string, (position: number) => boolean> = {
  reshape: () => true,
  permute: () => true,
  broadcast: () => true,
  slice: () => true,
  concat: () => true,
  gather: (position) => position === 0,
  where: (position) => position > 0,
};

/** An open size is taken to be 1 or more. */
function isBelowEverySize(value: Dim): boolean {
  return typeof value === "number" && value <= 0;
}

function areEqual(x: Dim, y: Dim): boolean | undefined {
  if (x === y) {
    return true;
  }
  return isBelowEverySize(x) || isBelowEverySize(y) ? false : undefined;
}

function isLess(x: Dim, y: Dim): boolean | undefined {
  if (x === y || isBelowEverySize(y)) {
    return false;
  }
  return isBelowEverySize(x) ? true : undefined;
}

/** Each is given at least one symbol. Undefined where the result is no product of sizes. */
const SYMBOL_RULES: Record<string, (x: Dim, y: Dim) => Dim | boolean | undefined> = {
  add: addDims,
  subtract: subtractDims,
  multiply: (x, y) => multiplyDims(x, y),
  divide: divideDims,
  floorDivide: divideDims,
  remainder: (x, y) => (divideDims(x, y) === undefined ? undefined : 0),
  equal: areEqual,
  less: isLess,
};

function asTensor(values: readonly number[], shape: readonly number[], dtype: DType): Tensor {
  return constant(dtype === "int64" ? values.map(toInt64) : values, shape, dtype);
}

function compute(tensor: Tensor): number[] {
  return Array.from<number | bigint, number>(itemAt(evaluate([tensor]), 0).data, Number);
}

function fixedShape({ shape }: Tensor): readonly number[] {
  return shape.map(Number);
}

function isSmall({ shape }: Tensor): boolean {
  return isFixed(shape) && fixedCount(shape) <= MOST_ELEMENTS;
}

export class KnownValues {
  private readonly found = new Map<Tensor, Elements | undefined>();

  /** For a weight, whose values the graph does not hold. */
  declare(tensor: Tensor, values: Float32Array): void {
    if (isSmall(tensor)) {
      this.found.set(tensor, [...values]);
    }
  }

  /** Undefined if they depend on an input's values, or are too many to be a shape. */
  of(tensor: Tensor): Elements | undefined {
    const nodes = nodesUnder([tensor], (each) => this.found.has(each));
    for (const output of nodes.flatMap(({ outputs }) => outputs)) {
      this.found.set(output, this.workOut(output));
    }
    return this.found.get(tensor);
  }

  private workOut(tensor: Tensor): Elements | undefined {
    const { op, inputs, options } = tensor.node;
    const operands = inputs.map((input) => this.found.get(input));
    if (!isSmall(tensor) || leafOf(tensor) || !operands.every((each) => each !== undefined)) {
      return undefined;
    }
    // What a loop carries differs from round to round.
    if (op.name === "parameter") {
      return undefined;
    }
    if (op.name === "size") {
      return [(options as { size: Dim }).size];
    }
    if (operands.every(isFixed)) {
      const given = inputs.map((input, at) =>
        asTensor(itemAt(operands, at), fixedShape(input), input.dtype),
      );
      return compute(itemAt(new Node(op, given, options).outputs, tensor.index));
    }
    if (op.name === "cast") {
      const holdsSizes = isFloat(tensor.dtype) || ["int32", "int64"].includes(tensor.dtype);
      return holdsSizes ? operands[0] : undefined;
    }
    if (op.name === "product" && fixedCount(fixedShape(tensor)) === 1) {
      return [multiplyDims(...itemAt(operands, 0))];
    }
    return op.name in MOVERS ? moved(tensor, operands) : combined(tensor, operands);
  }
}

/** Runs the op on the elements' positions, which shows where each one goes. */
function moved({ node }: Tensor, operands: readonly Elements[]): Elements | undefined {
  const pool: Dim[] = [];
  const given: Tensor[] = [];
  for (const [position, input] of node.inputs.entries()) {
    const elements = itemAt(operands, position);
    if (MOVERS[node.op.name]?.(position)) {
      const places = elements.map((element) => pool.push(element) - 1);
      given.push(constant(places, fixedShape(input), "int32"));
    } else if (isFixed(elements)) {
      given.push(asTensor(elements, fixedShape(input), input.dtype));
    } else {
      return undefined;
    }
  }
  const places = compute(itemAt(new Node(node.op, given, node.options).outputs, 0));
  return places.map((place) => itemAt(pool, place));
}

function combined(tensor: Tensor, operands: readonly Elements[]): Elements | undefined {
  const { op, inputs, options } = tensor.node;
  const rule = SYMBOL_RULES[op.name];
  if (rule === undefined) {
    return undefined;
  }
  const stretched = inputs.map((input, at) => {
    const elements = itemAt(operands, at);
    const places = constant(range(elements.length), fixedShape(input), "int32");
    return compute(broadcast(places, tensor.shape)).map((place) => itemAt(elements, place));
  });
  // The engine computes the pairs of plain numbers, with 1 standing in for each symbol.
  const plain = stretched.map((elements, at) => {
    const numbers = elements.map((element) => (typeof element === "number" ? element : 1));
    return asTensor(numbers, [numbers.length], itemAt(inputs, at).dtype);
  });
  const results = compute(itemAt(new Node(op, plain, options).outputs, 0)).map((number, at) => {
    const [x, y] = [itemAt(itemAt(stretched, 0), at), itemAt(itemAt(stretched, 1), at)];
    const result = isFixed([x, y]) ? number : rule(x, y);
    return typeof result === "boolean" ? Number(result) : result;
  });
  return results.every(isElement) ? results : undefined;
}

function isElement(value: Dim | undefined): value is Dim {
  return typeof value === "number" || (value !== undefined && DIM_PATTERN.test(value));
}
