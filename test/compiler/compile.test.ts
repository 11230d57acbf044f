import fc from "fast-check";
import { expect, test } from "vitest";
import { compile } from "../../src/compiler/compile.js";
import { evaluate, execute } from "../../src/compiler/evaluate.js";
import { Session } from "../../src/engine/session.js";
import { Node, nodesUnder } from "../../src/graph/tensor.js";
import { add, multiply, relu, subtract } from "../../src/ops/arithmetic.js";
import { tanh } from "../../src/ops/functions.js";
import { borrow, placeholder, variable } from "../../src/ops/leaves.js";
import { cast, less, where } from "../../src/ops/logic.js";
import { matmul } from "../../src/ops/matmul.js";
import { mean, sum } from "../../src/ops/reductions.js";
import { broadcast, permute, reshape } from "../../src/ops/shaping.js";
import { concat, slice } from "../../src/ops/slicing.js";
import { softmax } from "../../src/ops/softmax.js";

const SIZE = 9;
const SQUARE = [SIZE, SIZE];

function wave(phase) {
  return Float32Array.from({ length: SIZE * SIZE }, (_, index) => Math.sin(index * 1.7 + phase));
}

// Each takes two squares and gives one.
const MOVES = [
  add,
  subtract,
  multiply,
  matmul,
  (x) => tanh(x),
  (x) => relu(x),
  (x) => multiply(x, 1),
  (x) => permute(x, [1, 0]),
  (x) => softmax(x),
  (x, y) => where(less(x, y), x, 0.5),
  (x, y) => add(x, sum(y, { axes: 0 })),
  (x) => broadcast(slice(x, 1, 2, 1), SQUARE),
  (x, y) => concat([slice(x, 0, 0, 4), slice(y, 0, 4, 5)], 0),
  (x) => reshape(tanh(reshape(x, [-1])), SQUARE),
  (x) => cast(cast(multiply(x, 3), "int32"), "float32"),
  (x, y) => cast(add(cast(x, "float64"), y), "float32"),
];

/** Computes each node alone, so that nothing can be fused, moved or shared. */
function oneAtATime(outputs) {
  const values = new Map();
  for (const node of nodesUnder(outputs)) {
    const inputs = node.inputs.map((input) => borrow(values.get(input)));
    values.set(node.outputs[0], evaluate(new Node(node.op, inputs, node.options).outputs)[0]);
  }
  return outputs.map((output) => values.get(output).data);
}

test("fusing, sharing memory and assigning in place change no bits", () => {
  const moves = fc.array(fc.tuple(fc.constantFrom(...MOVES), fc.nat(5), fc.nat(5)), {
    size: "medium",
    maxLength: 24,
  });
  const picks = fc.array(fc.nat(5), { minLength: 3, maxLength: 3 });
  fc.assert(
    fc.property(moves, picks, (steps, chosen) => {
      const arrays = [0, 1, 2].map(wave);
      const targets = arrays.map((data) => borrow({ data, dtype: "float32", shape: SQUARE }));
      const pool = [...targets];
      const recent = (back) => pool.at(-1 - (back % pool.length));
      for (const [move, first, second] of steps) {
        pool.push(move(recent(first), recent(second)));
      }
      const values = chosen.map(recent);
      const expected = oneAtATime(values);
      execute(values.map((value, index) => ({ target: targets[index], value })));
      expect(arrays).toEqual(expected);
    }),
    { seed: 1, numRuns: 400 },
  );
});

test("a dense layer is one instruction, with no memory of its own", () => {
  const input = placeholder("x", ["batch", 4]);
  const value = relu(add(matmul(input, variable("w", [4, 3])), variable("b", [3])));
  const program = compile(
    { main: [{ target: placeholder("y", value.shape), value }] },
    { batch: 64 },
  );
  expect(program.entries.get("main").map(({ label }) => label)).toEqual(["matmul + add + relu"]);
  expect(program.buffers[0].bytes).toBe(0);
});

test("a deep network reuses its activations' memory", () => {
  let value = placeholder("x", [64, 64]);
  for (let layer = 0; layer < 20; layer++) {
    value = tanh(matmul(value, variable("w", [64, 64])));
  }
  const program = compile({ main: [{ target: placeholder("y", value.shape), value }] });
  expect(program.buffers[0].bytes).toBe(2 * 64 * 64 * 4);
});

test("one Program serves every batch size up to its limit", () => {
  const value = mean(placeholder("x", ["batch"]));
  const program = compile({ main: [{ target: placeholder("y", []), value }] }, { batch: 4 });
  const y = new Float32Array(1);
  const session = new Session(program, {
    arrays: new Map([
      ["x", Float32Array.of(1, 2, 6, 11)],
      ["y", y],
    ]),
  });
  const means = [4, 1, 3].map((batch) => {
    session.run("main", { batch });
    return y[0];
  });
  expect(means).toEqual([5, 1, 3]);
  expect(() => session.run("main", { batch: 5 })).toThrow("batch must be at most 4");
});
