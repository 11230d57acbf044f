import { describe, expect, test } from "vitest";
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

describe("10 patients with 5 dated visits each", () => {
  const groups = Int32Array.from(range(50), (row) => row % 10);
  const times = Float64Array.from(range(50), (row) => Math.floor(row / 10));
  const visits = { rowCount: 50, test: 0.2, validation: 0.2, seed: 1 };
  const patientsOf = (part) => [...new Set(part.map((row) => groups[row]))];
  const datesOf = (part) => [...new Set(Array.from(part, (row) => times[row]))];

  test("a split by group puts no patient on two sides, and follows the seed", () => {
    const { train, validation, test: held, unplaced } = splitRows({ ...visits, groups });
    expect([train, validation, held, unplaced].map(({ length }) => length)).toEqual([
      30, 10, 10, 0,
    ]);
    expect([train, validation, held].flatMap(patientsOf)).toHaveLength(10);
    expect(splitRows({ ...visits, groups, seed: 2 }).test).not.toEqual(held);
  });

  test("a split by time holds out only later dates, and never parts one", () => {
    const { train, validation, test: held } = splitRows({ ...visits, test: 0.25, times });
    expect([train, validation, held].map(datesOf)).toEqual([[0, 1, 2], [3], [4]]);
  });

  test("a split by both keeps both rules, and names the rows that fit neither side", () => {
    const { train, test: held, unplaced } = splitRows({ ...visits, validation: 0, groups, times });
    expect(patientsOf(held).filter((patient) => patientsOf(train).includes(patient))).toEqual([]);
    expect(Math.min(...datesOf(held))).toBeGreaterThan(Math.max(...datesOf(train)));
    expect(held.length / (held.length + train.length)).toBeCloseTo(0.2, 1);
    expect(train.length + held.length + unplaced.length).toBe(50);
  });

  test("a split by both loses no row when the groups follow one another in time", () => {
    const inTurn = Float64Array.from(range(50), (row) => 5 * groups[row] + times[row]);
    const { test: held, unplaced } = splitRows({ ...visits, groups, times: inTurn });
    expect(patientsOf(held)).toEqual([8, 9]);
    expect(unplaced).toHaveLength(0);
  });

  test("one group cannot be split", () => {
    expect(() => splitRows({ ...visits, groups: new Int32Array(50) })).toThrow("one group");
  });
});
