import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compile } from "../../src/compiler/compile.js";
import { evaluate, execute } from "../../src/compiler/evaluate.js";
import { Predictor } from "../../src/compiler/predictor.js";
import { restoreGraph, storeGraph } from "../../src/graph/stored.js";
import type { Tensor } from "../../src/graph/tensor.js";
import * as ops from "../../src/graphs/ops.js";
import { ops as registry } from "../../src/ops/index.js";
import { borrow, placeholder, variable } from "../../src/ops/leaves.js";
import { checkGradients, expectClose, weightedSum } from "../registry/numeric.js";

const int = (value: number) => ops.fill(value, [], "int32");
const flag = (value: boolean) => ops.constant([Number(value)], [], "bool");
const valuesOf = (tensors: readonly Tensor[]) => evaluate(tensors).map(({ data }) => [...data]);

function stored(tensors: readonly Tensor[]) {
  const named = new Map(tensors.map((tensor, index) => [`${index}`, tensor]));
  return JSON.parse(JSON.stringify(storeGraph(named)));
}

function repeat(rounds: number, initial: Tensor[], body: (values: Tensor[]) => Tensor[]) {
  const [, ...values] = ops.whileLoop([int(0), ...initial], {
    test: (done) => ops.less(done, rounds),
    body: (done, ...rest) => [ops.add(done, 1), ...body(rest)],
    maxIterations: rounds + 1,
  });
  return values;
}

describe("cond", () => {
  const list = ops.constant([1, 2], [2]);
  const pick = (taken: boolean) =>
    ops.cond(
      flag(taken),
      () => ops.gather(list, int(7)),
      () => ops.sum(list),
    );

  test("runs only the branch that is taken", () => {
    expect(valuesOf([pick(false)])).toEqual([[3]]);
    expect(() => valuesOf([pick(true)])).toThrow(/gather.*index from 0 to 1, got 7/);
  });

  test("takes no NaN into the gradient from the other branch", () => {
    const x = ops.constant([-4], []);
    const y = ops.cond(
      ops.greater(x, 0),
      () => ops.sqrt(x),
      () => ops.square(x),
    );
    expect(valuesOf(ops.gradients(y, [x]))).toEqual([[-8]]);
  });

  test("does not count twice an operand that is computed from another", () => {
    const build = ([x]: Tensor[]) => {
      const y = ops.sin(x);
      const both = () => [ops.multiply(x, y), y, y];
      return ops.concat(ops.cond(flag(true), both, both), 0);
    };
    checkGradients(build, [{ shape: [2], values: [0.3, 1.1] }]);
  });

  test.each([
    [list, () => list, /the test to be bool \[\], got float32 \[2\]/],
    [flag(true), () => ops.sum(list), /results to be float32 \[2\], got float32 \[\]/],
    [flag(true), () => [list, list], /got float32 \[2\], float32 \[2\]/],
    [flag(true), () => undefined, /expected a tensor of a graph, got undefined/],
    [flag(true), list, /expected two functions/],
  ])("refuses misuse %#", (condition, otherwise, message) => {
    expect(() => ops.cond(condition, () => list, otherwise)).toThrow(message);
  });
});

describe("whileLoop", () => {
  const halve = (maxIterations: number) =>
    ops.whileLoop([ops.fill(8)], {
      test: (x) => ops.greater(x, 1),
      body: (x) => [ops.divide(x, 2)],
      maxIterations,
    });

  test("may use all of its iterations, and no more", () => {
    expect(valuesOf(halve(3))).toEqual([[1]]);
    expect(() => valuesOf(halve(2))).toThrow(/while.*end within 2 iterations/);
    expect(() => halve(0)).toThrow(/maxIterations from 1/);
  });

  test("keeps int64 exact while two values swap", () => {
    const start = [0n, 1n].map((value) => ops.constant([value], [], "int64"));
    const [fibonacci] = repeat(90, start, ([older, newer]) => [newer, ops.add(older, newer)]);
    expect(valuesOf([fibonacci])).toEqual([[2880067194370816120n]]);
  });

  test("can write its result over memory that every round reads", () => {
    const data = Float32Array.of(2, 3);
    const x = borrow({ data, dtype: "float32", shape: [2] });
    const [cube] = repeat(2, [x], ([value]) => [ops.multiply(value, x)]);
    execute([{ target: x, value: cube }]);
    expect([...data]).toEqual([8, 27]);
  });

  test("refuses a body that changes a type or drops a value", () => {
    const x = ops.fill(1, [2]);
    expect(() => repeat(1, [x], ([value]) => [ops.sum(value)])).toThrow(/body's results/);
    expect(() => repeat(1, [x], () => [])).toThrow(/body's results/);
  });

  test("refuses a tensor that has left the body", () => {
    const seen = [];
    repeat(1, [ops.fill(1)], ([value]) => seen.push(ops.exp(value)) && [value]);
    expect(() => evaluate(seen)).toThrow(/inside a loop is used outside/);
  });

  test("fuses its body", () => {
    const x = placeholder("x", [8]);
    const [value] = repeat(2, [x], ([y]) => [ops.tanh(ops.add(ops.multiply(y, x), 1))]);
    const main = compile({ main: [{ target: placeholder("y", [8]), value }] }).entries.get("main");
    const body = main.find(({ kernel }) => kernel === "while").blocks[1];
    expect(body.map(({ attributes }) => attributes.ops)).toContainEqual([
      "multiply",
      "add",
      "tanh",
    ]);
  });

  test("runs in a stored model at any batch size, with a weight made in its body", () => {
    const x = placeholder("x", ["batch", 1]);
    const graph = stored(repeat(3, [x], ([y]) => [ops.matmul(y, variable("w", [1, 1]))]));
    const weights = new Map([["w", { shape: [1, 1], data: Float32Array.of(2) }]]);
    const rows = Float32Array.from({ length: 300 }, (_, row) => row);
    const predicted = new Predictor(graph, weights).predict({ x: rows }, rows.length);
    expect(predicted[0]).toEqual(rows.map((row) => 8 * row));
  });

  test.each([
    ["a reference past the block", (node) => node.blocks[1].results.splice(0, 1, [99, 0])],
    ["a parameter of another type", (node) => node.blocks[1].parameters[0].shape.push(2)],
    ["a missing block", (node) => node.blocks.pop()],
    ["an unknown op", (node) => Object.assign(node.blocks[0].nodes[0], { op: "spin" })],
  ])("is refused when stored with %s", (_, damage) => {
    const graph = stored(halve(3));
    damage(graph.nodes.at(-1));
    expect(() => restoreGraph(graph, registry)).toThrow(/graph is damaged/);
  });
});

describe("random nested programs", () => {
  const SIZE = 3;
  const REGISTERS = 3;
  const FORMULAS: ((x: Tensor, y: Tensor) => Tensor)[] = [
    (x) => x,
    (x) => ops.swapAxes(x, 0, 1),
    (x) => ops.broadcast(ops.slice(x, 0, 1, 1), x.shape),
    (x) => ops.multiply(x, 1),
    (x) => ops.fill(0.5, x.shape, x.dtype),
    (x, y) => ops.subtract(x, y),
    (x, y) => ops.sin(ops.multiply(x, y)),
    (x, y) => ops.tanh(ops.matmul(x, y)),
    (x, y) => ops.add(ops.softmax(x), ops.mean(y, { axes: 0 })),
    (x, y) => ops.concat([ops.slice(x, 1, 1, SIZE - 1), ops.slice(y, 1, 0, 1)], 1),
  ];

  // An operand counts back from the latest value, so the larger ones are captured.
  const operand = fc.nat(2 * REGISTERS);
  const formula = fc.tuple(fc.nat(FORMULAS.length - 1), operand, operand);
  const assignment = fc.record({
    formulas: fc.array(formula, { minLength: REGISTERS, maxLength: REGISTERS }),
  });
  const programs = (depth: number) => {
    const inner = depth > 0 && programs(depth - 1);
    const nested = inner
      ? [
          fc.record({ rounds: fc.nat(3), body: inner }),
          fc.record({ taken: fc.boolean(), first: inner, second: inner }),
        ]
      : [];
    return fc.array(fc.oneof(assignment, ...nested), { minLength: 1, maxLength: 2 });
  };

  /** With `unroll`, JavaScript makes the choices and the graph has no control flow. */
  function interpret(program, start: Tensor[], unroll: boolean): Tensor[] {
    const values = [...start];
    const enter = (block, own = []) => interpret(block, [...values, ...own], unroll);
    for (const { formulas, rounds, body, taken, first, second } of program) {
      const back = (distance: number) => values.at(-1 - (distance % values.length));
      let next = values.slice(-REGISTERS);
      if (formulas) {
        next = formulas.map(([kind, x, y]) => FORMULAS[kind](back(x), back(y)));
      } else if (body && unroll) {
        for (let round = 0; round < rounds; round++) {
          next = enter(body, next);
        }
      } else if (body) {
        next = repeat(rounds, next, (own) => enter(body, own));
      } else if (unroll) {
        next = enter(taken ? first : second);
      } else {
        next = ops.cond(
          flag(taken),
          () => enter(first),
          () => enter(second),
        );
      }
      values.push(...next);
    }
    return values.slice(-REGISTERS);
  }

  const inputsOf = (dtype) =>
    Array.from({ length: REGISTERS }, (_, step) =>
      ops.random(ops.randomKey(1, step), {
        distribution: "normal",
        purpose: "input",
        shape: [SIZE, SIZE],
        dtype,
      }),
    );

  const loops = (depth: number) =>
    fc.record({ rounds: fc.integer({ min: 2, max: 3 }), body: programs(depth) });

  test("give the bits of their unrolled form, also after storing", () => {
    const inputs = inputsOf("float32");
    const property = fc.property(fc.oneof(loops(0), loops(2)), (loop) => {
      const expected = valuesOf(interpret([loop], inputs, true));
      const outputs = interpret([loop], inputs, false);
      expect(valuesOf(outputs)).toEqual(expected);
      expect(valuesOf([...restoreGraph(stored(outputs), registry).values()])).toEqual(expected);
    });
    fc.assert(property, { seed: 1, numRuns: 100 });
  });

  test.each([
    { order: 1, depth: 2, numRuns: 15 },
    { order: 2, depth: 1, numRuns: 8 },
  ])("give the gradients of their unrolled form, of order $order", ({ order, depth, numRuns }) => {
    const inputs = inputsOf("float64");
    const slopes = (outputs: Tensor[]) =>
      ops.gradients(weightedSum(ops.concat(outputs, 0)), inputs);
    const property = fc.property(loops(depth), (loop) => {
      const [actual, expected] = [false, true].map((unroll) => {
        const first = slopes(interpret([loop], inputs, unroll));
        return valuesOf(order === 1 ? first : slopes(first)).flat();
      });
      expectClose(actual, expected, 1e-9);
    });
    fc.assert(property, { seed: 2, numRuns });
  });
});
