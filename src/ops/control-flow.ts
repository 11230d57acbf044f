// Branches and loops. The gradient of each is again a branch or a loop.

import * as z from "zod";
import { isFloat } from "../engine/dtype.js";
import { blockSchema } from "../graph/block.js";
import { defineOp, type GradientContext, type Lowering, type Op } from "../graph/op.js";
import { elementCount, ShapeError, type TensorType } from "../graph/shape.js";
import { expectTensors, Node, type Tensor } from "../graph/tensor.js";
import { sameView, type View } from "../graph/view.js";
import { itemAt, range } from "../support/lists.js";
import { add, subtract } from "./arithmetic.js";
import { blockGradients, expectTypes, lowerBlock, traceBlocks } from "./blocks.js";
import { gather } from "./gather.js";
import { fill, zerosLike } from "./leaves.js";
import { less } from "./logic.js";

const FLAG: TensorType = { shape: [], dtype: "bool" };
const COUNTER: TensorType = { shape: [], dtype: "int32" };
const MOST_ITERATIONS = 2 ** 31 - 1;

const twoBlocks = z.array(blockSchema).length(2).readonly();

/** One tensor for each of a list. */
type Tensors<List extends readonly Tensor[]> = { -readonly [Index in keyof List]: Tensor };

/** One entry for each input, from the gradients at some positions. */
function spread(
  count: number,
  positions: readonly number[],
  found: readonly Tensor[],
): (Tensor | undefined)[] {
  return range(count).map((position) => found[positions.indexOf(position)]);
}

const condOp = defineOp({
  name: "cond",
  description: "Runs the first block if the first input is true, else the second.",
  options: z.strictObject({
    blocks: twoBlocks.describe("The branch for true, and the one for false."),
  }),
  arity: "any",
  infer(inputs, { blocks }) {
    expectTypes("cond", "the test", [FLAG], inputs.slice(0, 1));
    for (const { parameters } of blocks) {
      expectTypes("cond", "the operands", parameters, inputs.slice(1));
    }
    const { results } = itemAt(blocks, 0);
    expectTypes("cond", "the second branch's results", results, itemAt(blocks, 1).results);
    return results;
  },
  gradient({ inputs, gradients, wanted, options: { blocks } }) {
    const operands = inputs.slice(1);
    const positions = range(operands.length).filter((position) => wanted[position + 1]);
    const branch = (index: number) => (): Tensor[] =>
      blockGradients(itemAt(blocks, index), operands, gradients, positions);
    const found: Tensor[] = cond(itemAt(inputs, 0), branch(0), branch(1));
    return [undefined, ...spread(operands.length, positions, found)];
  },
  lower({ lowering, inputs, results, options: { blocks } }) {
    const outputs = results.map((type) => lowering.temporary(type));
    lowering.emit({
      kernel: "if",
      inputs: [itemAt(inputs, 0)],
      outputs: [],
      blocks: blocks.map((block) => () => {
        copyAll(lowering, lowerBlock(lowering, block, inputs.slice(1)), outputs);
      }),
    });
    return outputs;
  },
});

/**
 * The results of one of two functions, chosen by a bool scalar when the graph runs. Only what the
 * chosen function built is computed. Each is called once, now, and may use outer tensors.
 */
export function cond(test: Tensor, ifTrue: () => Tensor, ifFalse: () => Tensor): Tensor;
export function cond<const List extends readonly Tensor[]>(
  test: Tensor,
  ifTrue: () => List,
  ifFalse: () => Readonly<Tensors<List>>,
): Tensors<List>;
export function cond(
  test: Tensor,
  ifTrue: () => Tensor | readonly Tensor[],
  ifFalse: () => Tensor | readonly Tensor[],
): Tensor | readonly Tensor[] {
  let isList = false;
  const noteForm = (): Tensor | readonly Tensor[] => {
    const results = ifTrue();
    isList = Array.isArray(results);
    return results;
  };
  const first = typeof ifTrue === "function" ? noteForm : ifTrue;
  const { blocks, captured } = traceBlocks("cond", [], [first, ifFalse]);
  const { outputs } = new Node(condOp, [test, ...captured], { blocks });
  return isList ? [...outputs] : itemAt(outputs, 0);
}

const whileOptions = z.strictObject({
  blocks: twoBlocks.describe("The test and the body."),
  maxIterations: z
    .int()
    .positive()
    .max(MOST_ITERATIONS)
    .describe("More rounds than this are an error."),
  records: z
    .boolean()
    .describe("Also gives the number of rounds, and each value as every round found it."),
});

type WhileOptions = z.infer<typeof whileOptions>;

const whileOp: Op<WhileOptions> = defineOp({
  name: "while",
  description: "Replaces the leading inputs by the second block's results while the first holds.",
  options: whileOptions,
  arity: "any",
  infer(inputs, { blocks, maxIterations, records }) {
    for (const { parameters } of blocks) {
      expectTypes("while", "the operands", parameters, inputs);
    }
    expectTypes("while", "the test", [FLAG], itemAt(blocks, 0).results);
    const { results } = itemAt(blocks, 1);
    expectTypes("while", "the body's results", inputs.slice(0, results.length), results);
    const tapes = results.map(({ shape, dtype }) => ({ shape: [maxIterations, ...shape], dtype }));
    return records ? [...results, COUNTER, ...tapes] : results;
  },
  gradient: gradientOfLoop,
  lower({ lowering, inputs, results, options: { blocks, maxIterations, records } }) {
    const count = itemAt(blocks, 1).results.length;
    const outputs = results.map((type) => lowering.temporary(type));
    const carried = outputs.slice(0, count);
    const operands = [...carried, ...inputs.slice(count)];
    const flag = lowering.temporary(FLAG);
    copyAll(lowering, inputs.slice(0, count), carried);
    const flatten = (view: View, kept: number): View =>
      lowering.dense(view, [...view.shape.slice(0, kept), elementCount(view.shape.slice(kept))]);
    const tapes = outputs.slice(count + 1).map((tape) => flatten(tape, 1));
    lowering.emit({
      kernel: "while",
      inputs: records ? [flag, ...carried.map((view) => flatten(view, 0))] : [flag],
      outputs: records ? [itemAt(outputs, count), ...tapes] : [],
      attributes: { maxIterations },
      blocks: [
        () => copyAll(lowering, lowerBlock(lowering, itemAt(blocks, 0), operands), [flag]),
        () => replaceAll(lowering, lowerBlock(lowering, itemAt(blocks, 1), operands), carried),
      ],
    });
    return outputs;
  },
});

/**
 * Replaces the values by `body(...values)` for as long as `test(...values)` gives true. A loop that
 * needs more than `maxIterations` rounds is an error. Its gradient keeps that many copies of the
 * values. Each function is called once, now, and may use outer tensors.
 */
export function whileLoop<const List extends readonly Tensor[]>(
  initial: List,
  loop: {
    readonly test: (...values: Tensors<List>) => Tensor;
    readonly body: (...values: Tensors<List>) => Readonly<Tensors<List>>;
    readonly maxIterations: number;
  },
): Tensors<List> {
  const { test, body, maxIterations } = loop;
  if (!whileOptions.shape.maxIterations.safeParse(maxIterations).success) {
    throw new ShapeError({
      op: "while",
      expected: `maxIterations from 1 to ${MOST_ITERATIONS}`,
      received: `${maxIterations}`,
      hint: "State the most rounds that the loop may take.",
    });
  }
  const values = expectTensors("while", [initial].flat());
  const functions = [test, body] as unknown as Parameters<typeof traceBlocks>[2];
  const { blocks, captured } = traceBlocks("while", values, functions);
  expectTypes("while", "the body's results", values, itemAt(blocks, 1).results);
  const options = { blocks, maxIterations, records: false };
  return [...new Node(whileOp, [...values, ...captured], options).outputs] as Tensors<List>;
}

/** Runs the loop again to record its values, and then goes back through the rounds. */
function gradientOfLoop(context: GradientContext<WhileOptions>): (Tensor | undefined)[] {
  const { inputs, outputs, gradients, wanted, options } = context;
  const body = itemAt(options.blocks, 1);
  const count = body.results.length;
  const recorded = options.records
    ? outputs
    : new Node(whileOp, inputs, { ...options, records: true }).outputs;
  const tapes = recorded.slice(count + 1);
  const positions = range(inputs.length).filter((position) =>
    position < count ? isFloat(itemAt(inputs, position).dtype) : wanted[position],
  );

  const stepBack = (roundsLeft: Tensor, totals: readonly Tensor[]): Tensor[] => {
    const round = subtract(roundsLeft, 1);
    const operands = [...tapes.map((tape) => gather(tape, round)), ...inputs.slice(count)];
    const parts = blockGradients(body, operands, spread(count, positions, totals), positions);
    const next = parts.map((part, index) => {
      const position = itemAt(positions, index);
      if (position >= count) {
        return add(itemAt(totals, index), part);
      }
      // Only a gradient of a gradient reaches the tapes.
      const byTape = gradients[count + 1 + position];
      return byTape === undefined ? part : add(part, gather(byTape, round));
    });
    return [round, ...next];
  };

  const start = positions.map(
    (position) =>
      (position < count ? gradients[position] : undefined) ?? zerosLike(itemAt(inputs, position)),
  );
  const [, ...totals] = whileLoop([itemAt(recorded, count), ...start], {
    test: (roundsLeft) => less(fill(0, [], "int32"), roundsLeft),
    body: (roundsLeft, ...sums) => stepBack(roundsLeft, sums) as [Tensor, ...Tensor[]],
    maxIterations: options.maxIterations,
  });
  return spread(inputs.length, positions, totals);
}

function copyAll(lowering: Lowering, sources: readonly View[], targets: readonly View[]): void {
  for (const [index, source] of sources.entries()) {
    const target = itemAt(targets, index);
    if (!sameView(source, target)) {
      lowering.copy(source, target);
    }
  }
}

/** Copies as if all at once, for sources that may be views of the targets, as in a swap. */
function replaceAll(lowering: Lowering, sources: readonly View[], targets: readonly View[]): void {
  const overwritten = new Set(targets.map(({ storage }) => storage));
  const settled = sources.map((source, index) => {
    if (!overwritten.has(source.storage) || sameView(source, itemAt(targets, index))) {
      return source;
    }
    const snapshot = lowering.temporary({ shape: source.shape, dtype: source.storage.dtype });
    lowering.copy(source, snapshot);
    return snapshot;
  });
  copyAll(lowering, settled, targets);
}

export const controlFlowOps: readonly Op[] = [condOp, whileOp];
