import { expect, test } from "vitest";
import { splitRows } from "../../src/data/splits/index.js";
import { range } from "../../src/support/lists.js";

const sortedByClass = Int32Array.from(range(100), (row) => (row < 80 ? 0 : 1));
const request = { rowCount: 100, test: 0.2, validation: 0.1, seed: 1 };

test("each part gets its share of each class, and each row is in one part", () => {
  const { train, validation, test: held } = splitRows({ ...request, strata: sortedByClass });
  const parts = [train, validation, held];
  expect(parts.map((part) => part.length)).toEqual([70, 10, 20]);
  expect(parts.map((part) => part.filter((row) => row >= 80).length)).toEqual([14, 2, 4]);
  expect([...train, ...validation, ...held].sort((left, right) => left - right)).toEqual(
    range(100),
  );
});

test("the test rows depend on the seed and not on the validation share", () => {
  expect(splitRows({ ...request, validation: 0 }).test).toEqual(splitRows(request).test);
  expect(splitRows({ ...request, seed: 2 }).test).not.toEqual(splitRows(request).test);
});

test("every class keeps a training row", () => {
  const strata = Int32Array.of(0, 1, 2, 3, 3, 3, 3, 3, 3, 3);
  const { train } = splitRows({ ...request, rowCount: 10, test: 0.5, strata });
  expect(Array.from(train, (row) => strata[row])).toEqual([0, 1, 2, 3]);
});

test("too few rows are refused at the share that asks too much", () => {
  const path = ["data", "split", "validation"];
  expect(() => splitRows({ ...request, rowCount: 2 })).toThrow(expect.objectContaining({ path }));
});
