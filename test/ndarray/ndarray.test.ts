import { inspect } from "node:util";
import { describe, expect, test } from "vitest";
import { ShapeError } from "../../src/graph/shape.js";
import * as nd from "../../src/ndarray/nd.js";
import { NDArray } from "../../src/ndarray/ndarray.js";
import { range } from "../../src/support/lists.js";

const matrix = () => nd.arange(6).reshape([2, 3]);

describe("bad arguments", () => {
  test.each([
    [/^sub: .*\[2, 3\] and \[2\]/, (a) => a.sub([1, 2])],
    [/^matmul: .*\[2, 3\] and \[2, 3\]/, (a) => a.matmul(a)],
    [/^reshape: .*\[2, 3\], got \[4, -1\]/, (a) => a.reshape([4, -1])],
    [/^reshape: .*\[2, 3\], got \[-2, -3\]/, (a) => a.reshape([-2, -3])],
    [/^reshape: expected a shape as a list/, (a) => a.reshape(3, 2)],
    [/^permute: .*\[2, 3\], got \[0\]/, (a) => a.permute([0])],
    [/^squeeze: .*\[2, 3\], got \[0\]/, (a) => a.squeeze(0)],
    [/^broadcast: .*\[3, 3\], got \[2, 3\]/, (a) => a.broadcastTo([3, 3])],
    [/^norm2: .*\[2, 3\], got 2/, (a) => a.norm2(2)],
    [/^sum: .*keepDims.*"keepdims"/, (a) => a.sum(0, { keepdims: true })],
    [/^argmax: .*\[0, 3\]/, (a) => a.get(nd.interval(0, 0)).argmax(0)],
    [/^get: .*-3 to 2 for axis 1 of \[2, 3\], got 3/, (a) => a.get(0, 3)],
    [/^get: .*\[2, 3\], got indices for 3/, (a) => a.get(0, 0, 0)],
    [/^get: .*axis 0 of \[2, 3\], got 0.5/, (a) => a.get([0.5])],
    [/^get: .*\[2\] at axis 0 of \[2, 3\], got \[3\]/, (a) => a.get([true, false, true])],
    [/^get: .*\[2\] and \[3\]/, (a) => a.get([0, 1], [0, 1, 2])],
    [/^set: .*axis 0 of \[2, 3\], got 2/, (a) => a.set([[0, 2]], 9)],
    [/^set: .*\[3\], got \[2\]/, (a) => a.set([0], [1, 2])],
    [/^at: .*\[2, 3\], got \[1\]/, (a) => a.at(1)],
    [/^item: .*\[2, 3\]/, (a) => a.item()],
    [/^pad: .*\[2, 3\], got -1/, (a) => a.pad(-1)],
    [/^interval: .*by 0/, () => nd.interval(0, 2, { step: 0 })],
    [/^addInPlace: .*\[2, 3\], got float64 \[2, 2, 3\]/, (a) => a.addInPlace(nd.ones([2, 2, 3]))],
    [/^divInPlace: .*int32 \[2, 3\], got float64/, (a) => a.astype("int32").divInPlace(2)],
    [/^addRowVector: .*for \[2, 3\], got \[2, 1\]/, (a) => a.addRowVector([[1], [2]])],
    [/^assign: .*broadcast view/, (a) => a.broadcastTo([2, 2, 3]).assign(1)],
    [/^set: .*broadcast view/, (a) => a.broadcastTo([2, 2, 3]).set([0, 0, 0], 1)],
    [/^mulInPlace: .*broadcast view/, (a) => a.broadcastTo([2, 2, 3]).mulInPlace(2)],
    [/^concat: .*\[2, 3\] and \[3, 2\]/, (a) => nd.concat([a, a.T])],
    [/^eigh: .*square.*\[2, 3\]/, (a) => a.eigh()],
    [/^eigh: expected symmetric/, () => nd.arange(4).reshape([2, 2]).eigh()],
    [/^array: .*list of 2 at \[1\] of \[2, 2\]/, () => nd.array([[1, 2], [3]])],
    [/^array: .*got "2"/, () => nd.array([1, "2"])],
    [/^zeros: .*got "float"/, () => nd.zeros([1], { dtype: "float" })],
    [/^randomNormal: .*seed/, () => nd.randomNormal([1], {})],
    [/^NDArray: .*within the 6/, (a) => new NDArray({ ...a, offset: 1 })],
    [/^NDArray: .*Int32Array/, (a) => new NDArray({ ...a, dtype: "int32" })],
  ])("%s", (message, misuse) => {
    const array = matrix();
    expect(() => misuse(array)).toThrow(ShapeError);
    expect(() => misuse(array)).toThrow(message);
    expect(array.toArray()).toEqual(matrix().toArray());
  });

  test("a value that the type cannot hold is refused", () => {
    expect(() => nd.array([256], { dtype: "uint8" })).toThrow("256 does not fit in uint8");
    expect(() => nd.zeros([1], { dtype: "int32" }).set([0], Number.NaN)).toThrow(
      "NaN does not fit",
    );
    expect(() => nd.array([[Number.NaN]]).eigh()).toThrow("expected finite values");
  });
});

test("int64 stays exact, or a product is refused", () => {
  const big = 2n ** 60n + 1n;
  expect(nd.full([5000], big).add(big).at(-1)).toBe(2n * big);
  expect(nd.array([1n]).pad(1, big).toArray()).toEqual([big, 1n, big]);
  expect(
    nd
      .array([2n ** 52n, 1n])
      .matmul([1n, 1n])
      .item(),
  ).toBe(2n ** 52n + 1n);
  expect(() => nd.array([2n ** 53n, 1n]).matmul([1n, 1n])).toThrow("can reach 2^53");
});

test("column-major arrays lie column by column", () => {
  const columns = matrix().copy("F");
  expect([...columns.data]).toEqual([0, 3, 1, 4, 2, 5]);
  expect([...matrix().toTypedArray("F")]).toEqual([...columns.data]);
  expect([columns.isContiguous("F"), columns.isContiguous()]).toEqual([true, false]);
  expect([...columns].map((row) => row.toArray())).toEqual(matrix().toArray());
});

test.each([4, 5000])("two windows on one buffer of %i may overlap", (size) => {
  const memory = Float64Array.from(range(size + 1));
  const window = (data) => new NDArray({ data, dtype: "float64", shape: [size] });
  window(memory.subarray(1)).addInPlace(window(memory.subarray(0, size)));
  expect([...memory.subarray(1)]).toEqual(range(size).map((index) => 2 * index + 1));
});

test("a result outlives later calls, and more shapes than Programs are kept for", () => {
  const results = range(300).map((size) => nd.ones([size]).sum());
  const again = nd.full([299], 2).sum();
  expect([...results, again].map((result) => result.item())).toEqual([...range(300), 598]);
});

test("small and large arrays give the same bits", () => {
  const rows = nd.randomNormal([100, 50], { seed: 1, dtype: "float32" });
  const work = (x) => x.tanh().mul(0.3).sort().cumsum(-1).norm2(-1);
  expect([...rows].map((row) => work(row).item())).toEqual(work(rows).toArray());
});

test("random draws follow their seed and their distribution", () => {
  const normal = (seed) => nd.randomNormal([20000], { seed, mean: 3, std: 2 });
  expect([normal(1).equals(normal(1)), normal(1).equals(normal(2))]).toEqual([true, false]);
  expect(normal(1).mean().item()).toBeCloseTo(3, 1);
  expect(normal(1).std().item()).toBeCloseTo(2, 1);
  const uniform = nd.randomUniform([20000], { seed: 1, low: -1, high: 3 });
  expect(uniform.min().item()).toBeCloseTo(-1, 2);
  expect(uniform.max().item()).toBeCloseTo(3, 2);
});

test("a zero vector has defined distances", () => {
  const zero = nd.zeros([2]);
  expect([zero.cosineDistance([1, 2]).item(), zero.jaccardDistance(zero).item()]).toEqual([1, 0]);
});

test("printing aligns columns, and leaves out the middle of a large array", () => {
  expect(inspect(matrix().div(-3).sub(1))).toBe(
    "NDArray float64 [2, 3]\n[[      -1, -1.33333, -1.66667],\n [      -2, -2.33333, -2.66667]]",
  );
  expect(`${nd.ones([2, 1, 2], { dtype: "bool" })}`).toBe("[[[true, true]],\n\n [[true, true]]]");
  expect(`${nd.arange(2000)}`).toBe("[   0,    1,    2, ..., 1997, 1998, 1999]");
  expect(nd.array(Math.PI).toString({ precision: 3 })).toBe("3.14");
});
