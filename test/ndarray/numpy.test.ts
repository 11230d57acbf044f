import { describe, expect, test } from "vitest";
import { createArray, isFloat } from "../../src/engine/dtype.js";
import * as nd from "../../src/ndarray/nd.js";
import { NDArray } from "../../src/ndarray/ndarray.js";
import { expectClose, readFixture } from "../registry/numeric.js";

const cases = readFixture("arrays");
const members = { ...nd };

// NumPy has no counterpart to these, or they are helpers that TypeScript hides.
const TESTED_ELSEWHERE = `isContiguous item toArray toTypedArray toString nd.randomUniform
  nd.randomNormal nd.interval constructor wrap view offsetOf unary binary binaryInPlace overwrite
  combine withVector withVectorInPlace orient clipped isAllTrue axesFor reduce locate measure`;

const LAYOUTS = {
  "row-major": (array) => array,
  "column-major": (array) => array.copy("F"),
  backwards: (array) => array.flip().copy().flip(),
};

function decode(value, arrange) {
  if (Array.isArray(value)) {
    return value.map((item) => decode(item, arrange));
  }
  if (typeof value?.values === "string") {
    const words = value.values.replaceAll("inf", "Infinity").split(" ").filter(Boolean);
    const data = createArray(value.dtype, words.length);
    data.set(words.map(value.dtype === "int64" ? BigInt : Number));
    return arrange(new NDArray({ ...value, data }));
  }
  if (value.interval) {
    const [start, stop, options] = value.interval;
    return nd.interval(start, stop, options);
  }
  return value.marker ? members[value.marker] : value;
}

function expectResult(actual, golden) {
  if (golden.vectors) {
    expectResult(actual.values, golden.values);
    expectResult(actual.vectors, golden.vectors);
    return;
  }
  const expected = decode(golden, LAYOUTS["row-major"]);
  if (!(expected instanceof NDArray)) {
    expect(actual).toBe(expected);
    return;
  }
  expect([actual.dtype, actual.shape]).toEqual([expected.dtype, expected.shape]);
  if (isFloat(expected.dtype)) {
    const tolerance = expected.dtype === "float32" ? 1e-5 : 1e-12;
    expectClose([...actual.toTypedArray()], [...expected.data], tolerance, "values");
  } else {
    expect(actual.toArray()).toEqual(expected.toArray());
  }
}

describe("against NumPy", () => {
  test.each(cases.map((golden, index) => ({ ...golden, index })))(
    "$name, case $index",
    (golden) => {
      for (const arrange of Object.values(LAYOUTS)) {
        const given = decode(golden.arguments, arrange);
        if (golden.name.startsWith("nd.")) {
          expectResult(members[golden.name.slice(3)](...given), golden.expected);
          continue;
        }
        const [array, ...rest] = given;
        const before = array.toArray();
        const result = array[golden.name](...rest);
        expectResult(result, golden.expected);
        if (/InPlace$|^set$|^assign$/.test(golden.name)) {
          expect(result).toBe(array);
        } else {
          expect(array.toArray()).toEqual(before);
        }
      }
    },
  );

  test("every method and function has a case", () => {
    const functions = Object.entries(nd).filter(([, value]) => typeof value === "function");
    const names = functions.map(([name]) => `nd.${name}`);
    let layer = NDArray.prototype;
    for (; layer !== Object.prototype; layer = Object.getPrototypeOf(layer)) {
      const members = Object.entries(Object.getOwnPropertyDescriptors(layer));
      names.push(...members.filter(([, member]) => member.value).map(([name]) => name));
    }
    const covered = [...cases.map(({ name }) => name), ...TESTED_ELSEWHERE.split(/\s+/)];
    expect(names.filter((name) => !covered.includes(name))).toEqual([]);
  });
});
