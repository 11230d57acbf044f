import { expect, test } from "vitest";
import { decodeArray, encodeArray } from "../../../src/ndarray/files/index.js";
import { arrayOf, contents, counting, numpyFiles } from "./helpers.js";

const read = (text, options) =>
  contents(decodeArray(Buffer.from(text), { format: "csv", ...options }));

test.each(["float64", "float32", "int64", "uint8"])("reads numpy.savetxt as %s", (dtype) => {
  expect(read(numpyFiles["grid.csv"], { dtype })).toEqual(contents(counting(dtype, [2, 3])));
});

test("reads a header, a BOM, quotes, spaces and mixed line ends", () => {
  const text = '\ufeffa;b\r\n"1.5"; -inf\n\nnan;+2e3\r\n';
  expect(read(text, { header: true, delimiter: ";" })).toEqual({
    dtype: "float64",
    shape: [2, 2],
    values: [1.5, -Infinity, NaN, 2000],
  });
});

test("reads tabs, and booleans as words", () => {
  expect(read("True\t0\n1\tfalse", { dtype: "bool", delimiter: "\t" }).values).toEqual([
    1, 0, 1, 0,
  ]);
});

test("writes a vector as one column", () => {
  const bytes = encodeArray(arrayOf("float64", [3], [-0, 0.1, 2 ** 60]), { format: "csv" });
  expect(String(bytes)).toBe("-0\n0.1\n1.152921504606847e+18\n");
});

test.each([
  ["1,2\n3,4O", {}, /line 2: cell 2, "4O", is not a number/],
  ["1,2\n3,", {}, /line 2: cell 2, "", is not a number/],
  ["0x10", {}, /"0x10", is not a number/],
  ["1,2\n3", {}, /line 2: .*expect 2, got 1/],
  ['"1', {}, /line 1: Quote Not Closed/],
  ["", {}, /holds no numbers/],
  ["9007199254740993", {}, /would lose digits/],
  ["1e39", { dtype: "float32" }, /too large for float32/],
  ["1.5", { dtype: "int32" }, /not a whole number/],
  ["256", { dtype: "uint8" }, /outside the range of uint8/],
  ["NaN", { dtype: "int32" }, /not a number of type int32/],
  ["1", { dtype: "float" }, /the option "dtype"/],
  ["1", { delimiter: "." }, /the option "delimiter"/],
])("refuses %j with %j", (text, options, message) => {
  expect(() => read(text, options)).toThrow(message);
});

test("refuses to write three axes", () => {
  expect(() => encodeArray(counting("int32", [1, 2, 3]), { format: "csv" })).toThrow(/\[1, 2, 3\]/);
});
