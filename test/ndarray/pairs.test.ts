import fc from "fast-check";
import { expect, test } from "vitest";
import { PairSet, SortedPairSet } from "../../src/ndarray/pairs.js";

test.each([PairSet, SortedPairSet])("%o agrees with a set of joined keys", (SetClass) => {
  const step = fc.tuple(fc.boolean(), fc.nat(3), fc.nat(3));
  const property = fc.property(fc.array(step, { maxLength: 60, size: "max" }), (steps) => {
    const pairs = new SetClass();
    const model = new Set();
    for (const [adds, first, second] of steps) {
      const key = `${first},${second}`;
      expect(pairs.has(first, second)).toBe(model.has(key));
      if (adds) {
        expect(pairs.add(first, second)).toBe(!model.has(key));
        model.add(key);
      } else {
        expect(pairs.delete(first, second)).toBe(model.delete(key));
      }
    }
    expect(pairs.size).toBe(model.size);
    expect([...pairs].map(String).sort()).toEqual([...model].sort());
    expect(new Set(pairs.firsts())).toEqual(new Set([...pairs].map(([first]) => first)));
    pairs.clear();
    expect([pairs.size, ...pairs]).toEqual([0]);
  });
  fc.assert(property, { seed: 20 });
});

test("members are not confused by their text", () => {
  const pairs = new PairSet([
    ["a,b", "c"],
    ["a", "b,c"],
    [1, 2],
    ["1", "2"],
  ]);
  expect(pairs.size).toBe(4);
});

test("a sorted set lists numbers by value and text by code unit", () => {
  const pairs = new SortedPairSet([
    [NaN, "a"],
    [10, "a"],
    [9, "b"],
    [9, "B"],
    [9, "a"],
  ]);
  expect([...pairs].map(String)).toEqual(["9,B", "9,a", "9,b", "10,a", "NaN,a"]);
});

test("each member may have its own order", () => {
  const pairs = new SortedPairSet(
    [
      [2, 1],
      [1, 1],
      [1, 2],
    ],
    { second: (a, b) => b - a },
  );
  expect([...pairs].map(String)).toEqual(["1,2", "1,1", "2,1"]);
});
