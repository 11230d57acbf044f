import { describe, expect, test, vi } from "vitest";
import { compile } from "../../src/compiler/compile.js";
import { Graph } from "../../src/graphs/graph.js";
import * as ops from "../../src/graphs/ops.js";
import { NDArray } from "../../src/ndarray/ndarray.js";
import { UserError } from "../../src/support/errors.js";

vi.mock("../../src/compiler/compile.js", { spy: true });

function linear() {
  const graph = new Graph();
  const x = graph.placeholder("x", ["batch", 2]);
  const y = graph.name("y", ops.matmul(x, graph.variable("w", [1, 10])));
  graph.placeholder("label", ["batch"], { dtype: "int32" });
  return { graph, x, y };
}

const rows = (count: number) => Array.from({ length: count }, (_, row) => [row, 1]);

describe("run", () => {
  test("takes any batch size, and compiles only for one that outgrows the memory", () => {
    const { graph } = linear();
    vi.mocked(compile).mockClear();
    for (const count of [4, 1, 3, 5, 8, 2]) {
      const expected = rows(count).map(([row]) => row + 10);
      expect(graph.run("y", { x: rows(count) }).toArray()).toEqual(expected);
    }
    expect(compile).toHaveBeenCalledTimes(2);
  });

  test("takes an empty batch first", () => {
    const { graph } = linear();
    const x = new NDArray({ data: new Float32Array(0), dtype: "float32", shape: [0, 2] });
    expect(graph.run("y", { x }).shape).toEqual([0]);
    expect(graph.run("y", { x: rows(1) }).toArray()).toEqual([10]);
  });

  test("reads strided views and converts them", () => {
    const { graph } = linear();
    const data = Float64Array.of(0, 1, 2, 3, 4);
    const x = new NDArray({ data, dtype: "float64", shape: [2, 2], strides: [1, 2], offset: 1 });
    expect(graph.run("y", { x }).toArray()).toEqual([31, 42]);
  });

  test("gives results that later runs leave alone, and sees assignments", () => {
    const { graph, x, y } = linear();
    const before = graph.run([y, x, "w", y], { x: [[1, 2]] });
    graph.assign("w", [2, 0]);
    graph.value("w").data.fill(7);
    expect(graph.run([y, x, "w", y], { x: [[4, 2]] })[0].toArray()).toEqual([8]);
    expect(before.map((array) => array.toArray())).toEqual([[21], [[1, 2]], [1, 10], [21]]);
  });

  test("binds several free sizes", () => {
    const graph = new Graph();
    const series = graph.placeholder("series", ["batch", "time"]);
    const wanted = [ops.mean(series, { axes: 1 }), ops.sizeOf("time")];
    const run = (values) => graph.run(wanted, { series: values }).map((array) => array.toArray());
    expect(run([[1, 2, 6]])).toEqual([[3], 3]);
    expect(run([[1], [5]])).toEqual([[1, 5], 1]);
  });
});

describe("gradients", () => {
  test("are by the variables that may change, or by any named tensor", () => {
    const { graph, y } = linear();
    const total = ops.sum(ops.multiply(y, graph.variable("scale", 2, { role: "frozen" })));
    const feeds = { x: rows(3) };
    const byDefault = graph.gradients(total, feeds);
    expect(Object.keys(byDefault)).toEqual(["w"]);
    expect(byDefault.w.toArray()).toEqual([6, 6]);
    const named = graph.gradients(total, feeds, ["y", "scale"]);
    expect([named.y.toArray(), named.scale.item()]).toEqual([[2, 2, 2], 33]);
  });

  test("pass twice through a loop over a free batch", () => {
    const graph = new Graph();
    const x = graph.placeholder("x", ["batch"]);
    const [, cubes] = ops.whileLoop([ops.fill(1), x], {
      test: (exponent) => ops.less(exponent, 3),
      body: (exponent, power) => [ops.add(exponent, 1), ops.multiply(power, x)],
      maxIterations: 4,
    });
    const [slope] = ops.gradients(ops.sum(cubes), [x]);
    const curvature = (values) => graph.gradients(ops.sum(slope), { x: values }, ["x"]).x.toArray();
    expect(graph.run(slope, { x: [1, 2, 3] }).toArray()).toEqual([3, 12, 27]);
    expect(graph.run(slope, { x: [4, 5] }).toArray()).toEqual([48, 75]);
    expect(curvature([1, -2])).toEqual([6, -12]);
  });
});

test("an initializer's draw follows the seed and the name", () => {
  const draw = (name, seed) => {
    const graph = new Graph();
    graph.initializedVariable(name, [3, 2], { initializer: "heNormal", seed });
    return graph.value(name).toArray();
  };
  expect(draw("w", 1)).toEqual(draw("w", 1));
  expect(draw("w", 1)).not.toEqual(draw("w", 2));
  expect(draw("w", 1)).not.toEqual(draw("v", 1));
});

test("the ops that take indices and orders work on a free batch", () => {
  const { graph, x } = linear();
  const largest = ops.cast(ops.argmax(x, 1), "int32");
  const wanted = [ops.oneHot(largest, 2, x), ops.cumsum(ops.sort(x, 1, true), 0)];
  const results = graph.run(wanted, { x: [0, 5].map((first) => [first, 1]) });
  expect(results.map((array) => [...array.data])).toEqual([
    [0, 1, 1, 0],
    [1, 0, 6, 1],
  ]);
});

const floats = new NDArray({ data: Float32Array.of(1), dtype: "float32", shape: [1] });

test.each([
  [(graph) => graph.run("y"), /placeholder "x" has no value/],
  [(graph) => graph.run("z"), /no tensor named "z"/],
  [(graph) => graph.run("y", { x: rows(1), w: [1, 2] }), /no placeholder named "w"/],
  [(graph) => graph.run("y", { x: [1, 2] }), /"x": expected \[batch, 2\], got \[2\]/],
  [(graph) => graph.run("y", { x: rows(2), label: [1] }), /expected \[batch = 2\], got \[1\]/],
  [(graph) => graph.run("label", { label: [0.5] }), /whole numbers for int32, got 0.5/],
  [(graph) => graph.run("label", { label: floats }), /expected int32, got float32/],
  [(graph) => graph.run("y", { x: [[1, 2], [3]] }), /placeholder "x"/],
  [(graph) => graph.run(linear().y, { x: rows(1) }), /"x" belongs to another graph/],
  [(graph) => graph.run(ops.sizeOf("time")), /size "time" has no value/],
  [(graph) => graph.run(floats), /run: expected a tensor of a graph, got NDArray/],
  [(graph) => ops.add(graph.get("w"), floats), /add: expected a tensor of a graph/],
  [(graph) => ops.sum(graph.get("x"), { axis: 0 }), /sum: unknown option "axis"/],
  [(graph) => ops.sum(graph.get("x"), 0), /sum: options/],
  [(graph) => ops.cast(graph.get("x"), "float"), /one of bool.* as argument 2, got "float"/],
  [(graph) => ops.concat([graph.get("x")]), /whole number as argument 2, got undefined/],
  [() => ops.random(ops.randomKey(1), { shape: [1] }), /random: option distribution/],
  [(graph) => graph.placeholder("x", [1]), /already has a tensor named "x"/],
  [(graph) => graph.placeholder("a:b", [1]), /cannot be a name/],
  [(graph) => graph.placeholder("z", [-1, 2]), /list of sizes and words/],
  [(graph) => graph.placeholder("z", [null, 2]), /got \[null, 2\]/],
  [(graph) => graph.variable("z", 1, { rol: "bias" }), /unknown option "rol"/],
  [(graph) => graph.initializedVariable("z", [1], { initializer: "he" }), /unknown initializer/],
  [(graph) => graph.assign("w", [1]), /"w": expected \[2\], got \[1\]/],
  [(graph) => graph.gradients("y", { x: rows(1) }), /expected one float/],
  [(graph) => graph.gradients(ops.fill(1), {}, ["label"]), /float sources, got int32/],
])("misuse %# is explained", (misuse, message) => {
  expect(() => misuse(linear().graph)).toThrow(message);
  expect(() => misuse(linear().graph)).toThrow(UserError);
});
