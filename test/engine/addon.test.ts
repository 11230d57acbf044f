import { afterEach, expect, test, vi } from "vitest";
import { addon, createPool, engineInfo } from "../../src/engine/addon.js";
import { permutation } from "../../src/engine/random.js";

afterEach(() => vi.unstubAllEnvs());

const view = { buffer: 0, dtype: "float32", base: 0, offset: 0, shape: [4], strides: [1] };
const copy = {
  kernel: "map",
  label: "copy",
  inputs: [view],
  outputs: [view],
  attributes: { compute: "float32", results: [0] },
};

test.each([
  ["no arguments", () => new (addon().Machine)()],
  ["a foreign object for a pool", () => new (addon().Machine)({}, [], [])],
  ["a pool for a machine", () => new (addon().BatchLoop)(createPool(1), {})],
  ["an instruction that is null", () => createPool(1).execute([[null]], [])],
  ["a plain array for a buffer", () => createPool(1).execute([[copy]], [[1, 2, 3, 4]])],
  ["a buffer that is too short", () => createPool(1).execute([[copy]], [new Float32Array(3)])],
  ["a fractional count", () => addon().permutation(1.5, 0, 0, 0)],
])("the addon throws, and does not abort, on %s", (_, misuse) => {
  expect(misuse).toThrow(/expected/i);
});

test("a machine notices that its memory was transferred", () => {
  const array = new Float32Array(4);
  const machine = new (addon().Machine)(createPool(1), [[copy]], [array]);
  machine.run(0, []);
  structuredClone(array.buffer, { transfer: [array.buffer] });
  expect(() => machine.run(0, [])).toThrow("transferred");
});

test("LATHE_ISA chooses among the available instruction sets only", () => {
  vi.stubEnv("LATHE_ISA", "portable");
  expect(engineInfo().isa).toBe("portable");
  vi.stubEnv("LATHE_ISA", "sse9");
  expect(engineInfo).toThrow(
    expect.objectContaining({ hint: expect.stringContaining("portable") }),
  );
});

test("a permutation follows its seed and purpose", () => {
  const order = permutation(50, { seed: 1, purpose: "split" });
  expect(order.toSorted()).toEqual(Int32Array.from(order.keys()));
  expect(permutation(50, { seed: 1, purpose: "split" })).toEqual(order);
  expect(permutation(50, { seed: 2, purpose: "split" })).not.toEqual(order);
  expect(permutation(50, { seed: 1, purpose: "shuffle" })).not.toEqual(order);
});
