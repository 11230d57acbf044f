import { describe, expect, test } from "vitest";
import { splitRows } from "../../src/data/splits/index.js";
import { range } from "../../src/support/lists.js";

const ROWS = 103;
const COUNT = 4;
const column = (cellOf) => Int32Array.from(range(ROWS), cellOf);
const strata = column((row) => Number(row >= 83));
const groups = column((row) => Math.floor(Math.sqrt(row * 4)));
const times = Float64Array.from(column((row) => Math.floor(((row * 37) % ROWS) / 3)));
const base = { rowCount: ROWS, test: 0.2, validation: 0.1, seed: 3 };

const foldsOf = (request, count = COUNT) =>
  range(count).map((index) => splitRows({ ...base, ...request, scoreOn: { index, count } }));
const ascending = (rows) => [...rows].sort((left, right) => left - right);
const keysOf = (rows, keys) => Array.from(rows, (row) => keys[row]);

describe.each([
  ["at random", {}],
  ["by class", { strata }],
  ["by group", { groups }],
])("folds %s", (_, request) => {
  const whole = splitRows({ ...base, ...request });
  const usable = ascending([...whole.train, ...whole.validation]);

  test("score each row once, and no test row", () => {
    expect(ascending(foldsOf(request).flatMap((fold) => [...fold.test]))).toEqual(usable);
  });

  test("learn from all the other rows, and from no test row", () => {
    for (const { train, validation, test, withheld } of foldsOf(request)) {
      expect(ascending([...train, ...validation, ...test])).toEqual(usable);
      expect(withheld).toEqual(whole.test);
      expect(validation.length).toBeGreaterThan(0);
    }
  });
});

test("each fold holds its share of a rare class", () => {
  for (const fold of foldsOf({ strata, test: 0 })) {
    expect(keysOf(fold.test, strata).filter(Boolean)).toHaveLength(20 / COUNT);
  }
});

test("the only row of a class is learnt from in every fold", () => {
  for (const { train } of foldsOf({ strata: strata.with(50, 2) })) {
    expect(train).toContain(50);
  }
});

test("no group is on two sides of a fold, and folds are about equal", () => {
  const folds = foldsOf({ groups, test: 0 });
  for (const { train, validation, test } of folds) {
    const learnt = keysOf([...train, ...validation], groups);
    expect(keysOf(test, groups).filter((group) => learnt.includes(group))).toEqual([]);
    expect(Math.abs(test.length - ROWS / COUNT)).toBeLessThan(2);
  }
});

test("a fold by time learns from all that is earlier, and from nothing else", () => {
  const firstTestTime = Math.min(...keysOf(splitRows({ ...base, times }).test, times));
  let end = 0;
  for (const [index, { train, validation, test }] of foldsOf({ times }).entries()) {
    const start = Math.min(...keysOf(test, times));
    expect(ascending([...train, ...validation])).toEqual(
      range(ROWS).filter((row) => times[row] < start),
    );
    expect(index === 0 || start === end + 1).toBe(true);
    end = Math.max(...keysOf(test, times));
  }
  expect(end).toBe(firstTestTime - 1);
});

test("a fold by group and time is later than its training rows, and of other groups", () => {
  const visits = Float64Array.from(range(ROWS), (row) => row + 9 * (row % 2));
  for (const { train, test } of foldsOf({ groups, times: visits, validation: 0 }, 2)) {
    expect(Math.max(...keysOf(train, visits))).toBeLessThan(Math.min(...keysOf(test, visits)));
    expect(Math.max(...keysOf(train, groups))).toBeLessThan(Math.min(...keysOf(test, groups)));
  }
});

test("scoring on validation changes nothing but that the test rows are withheld", () => {
  const whole = splitRows({ ...base, strata });
  const withheld = { ...whole, test: new Int32Array(0), withheld: whole.test };
  expect(splitRows({ ...base, strata, scoreOn: "validation" })).toEqual(withheld);
});

test.each([
  [{ rowCount: 3 }, "cannot make 4 folds of 3 rows"],
  [{ groups: column((row) => row % 3) }, "cannot make 4 folds of 3 groups"],
  [{ times: Float64Array.from(range(ROWS), (row) => row % 3) }, "so few different times"],
])("too many folds are refused (%#)", (request, message) => {
  expect(() => foldsOf({ ...request, test: 0 })).toThrow(message);
});
