// Runs graphs over arrays. Compiling costs more than a small array's arithmetic, so a graph of
// small tensors keeps its Program, and its operands are copied in and out.

import { compile } from "../compiler/compile.js";
import { evaluate, execute } from "../compiler/evaluate.js";
import { createArray, type TypedArray } from "../engine/dtype.js";
import { Session } from "../engine/session.js";
import { fixedCount, isFixed, ShapeError, type TensorType } from "../graph/shape.js";
import { Node, nodesUnder, type Tensor } from "../graph/tensor.js";
import { borrow, borrowedArray, type StridedArray } from "../ops/leaves.js";
import { itemAt, valueAt } from "../support/lists.js";
import { denseStrides, forEachOffset, isDense, type Layout, repeatsElements } from "./layout.js";
import { describeArray } from "./print.js";

const MOST_SMALL_ELEMENTS = 4096;
const MOST_SMALL_NODES = 64;
const MOST_KEPT_PROGRAMS = 256;

interface KeptProgram {
  readonly session: Session;
  readonly operands: readonly StridedArray[];
  readonly results: readonly StridedArray[];
}

const keptPrograms = new Map<string, KeptProgram>();

function isSmall(nodes: readonly Node[]): boolean {
  const fits = ({ shape }: Tensor): boolean =>
    isFixed(shape) && fixedCount(shape) <= MOST_SMALL_ELEMENTS;
  return nodes.length <= MOST_SMALL_NODES && nodes.every(({ outputs }) => outputs.every(fits));
}

/** Equal for graphs that differ only in their operands' memory. */
function signatureOf(nodes: readonly Node[], results: readonly Tensor[]): string {
  const nameOf = ({ node, index }: Tensor): string => `${nodes.indexOf(node)}.${index}`;
  let signature = results.map(nameOf).join();
  for (const node of nodes) {
    const operand = borrowedArray(node);
    const details = operand ? describeArray(operand) : JSON.stringify(node.options);
    signature += `;${node.op.name}(${node.inputs.map(nameOf).join()})${details}`;
  }
  return signature;
}

function blank({ shape, dtype }: TensorType): StridedArray {
  const sizes = shape.map(Number);
  return { data: createArray(dtype, fixedCount(sizes)), dtype, shape: sizes };
}

/** Rebuilds the graph over memory of its own. */
function buildProgram(nodes: readonly Node[], tensors: readonly Tensor[]): KeptProgram {
  const twins = new Map<Node, Node>();
  const twinOf = ({ node, index }: Tensor): Tensor => itemAt(valueAt(twins, node).outputs, index);
  const operands: StridedArray[] = [];
  for (const node of nodes) {
    const operand = borrowedArray(node);
    if (operand === undefined) {
      twins.set(node, new Node(node.op, node.inputs.map(twinOf), node.options));
    } else {
      operands.push(blank(operand));
      twins.set(node, borrow(itemAt(operands, -1)).node);
    }
  }
  const results = tensors.map(blank);
  const main = tensors.map((tensor, index) => ({
    target: borrow(itemAt(results, index)),
    value: twinOf(tensor),
  }));
  return { session: new Session(compile({ main }), { threads: 1 }), operands, results };
}

function layoutOf({ shape, strides, offset = 0 }: StridedArray): Layout {
  return { shape, strides: strides ?? denseStrides(shape, "C"), offset };
}

/** Both hold the same type, which TypeScript cannot tell. */
function copyRun(source: TypedArray, destination: TypedArray, start: number): void {
  (destination as Float64Array).set(source as Float64Array, start);
}

function copyIn(source: StridedArray, rowMajor: TypedArray): void {
  const layout = layoutOf(source);
  if (isDense(layout, "C")) {
    copyRun(source.data.subarray(layout.offset, layout.offset + rowMajor.length), rowMajor, 0);
    return;
  }
  forEachOffset(layout, (offset, position) => {
    rowMajor[position] = itemAt<number | bigint>(source.data, offset);
  });
}

function copyOut(rowMajor: TypedArray, target: StridedArray): void {
  const layout = layoutOf(target);
  if (isDense(layout, "C")) {
    copyRun(rowMajor, target.data, layout.offset);
    return;
  }
  forEachOffset(layout, (offset, position) => {
    target.data[offset] = itemAt<number | bigint>(rowMajor, position);
  });
}

/** The results lie in the Program's memory, which its next run overwrites. */
function runKept(nodes: readonly Node[], tensors: readonly Tensor[]): readonly StridedArray[] {
  const signature = signatureOf(nodes, tensors);
  let program = keptPrograms.get(signature);
  if (program === undefined) {
    program = buildProgram(nodes, tensors);
    if (keptPrograms.size === MOST_KEPT_PROGRAMS) {
      keptPrograms.clear();
    }
    keptPrograms.set(signature, program);
  }
  const operands = nodes.map(borrowedArray).filter((operand) => operand !== undefined);
  for (const [index, operand] of operands.entries()) {
    copyIn(operand, itemAt(program.operands, index).data);
  }
  program.session.run("main");
  return program.results;
}

/** The tensors' values, each in fresh row-major memory. */
export function computeAll(tensors: readonly Tensor[]): StridedArray[] {
  const nodes = nodesUnder(tensors);
  if (!isSmall(nodes)) {
    return evaluate(tensors);
  }
  return runKept(nodes, tensors).map((result) => ({ ...result, data: result.data.slice() }));
}

export function compute(tensor: Tensor): StridedArray {
  return itemAt(computeAll([tensor]), 0);
}

export function checkWritable(op: string, target: StridedArray): void {
  if (repeatsElements(layoutOf(target))) {
    throw new ShapeError({
      op,
      expected: "an array that can be written",
      received: `a broadcast view of ${describeArray(target)}, whose positions share elements`,
      hint: "Write to a copy() of it.",
    });
  }
}

/** Writes a value of the target's shape and type, as if all of it had been computed first. */
export function store(target: StridedArray, value: Tensor): void {
  const nodes = nodesUnder([value]);
  if (isSmall(nodes)) {
    copyOut(itemAt(runKept(nodes, [value]), 0).data, target);
    return;
  }
  // The compiler sees an overlap only between arrays of one type on one typed array.
  const mayOverlapUnseen = nodes.some((node) => {
    const operand = borrowedArray(node);
    const isSeen = operand?.data === target.data && operand.dtype === target.dtype;
    return operand?.data.buffer === target.data.buffer && !isSeen;
  });
  execute([{ target: borrow(target), value: mayOverlapUnseen ? borrow(compute(value)) : value }]);
}
