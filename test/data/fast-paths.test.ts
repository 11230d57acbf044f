import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { expect, test } from "vitest";
import { splitRows } from "../../src/data/readers/split-rows.js";
import { parseShortNumber } from "../../src/data/schema/short-number.js";
import { formatFloat32, formatFloat64, formatNumbers } from "../../src/data/writers/numbers.js";

const textOf = (parts, maxLength) =>
  fc.array(fc.constantFrom(...parts), { maxLength }).map((pieces) => pieces.join(""));

test("splitRows gives what csv-parse gives, or leaves the text to it", () => {
  const options = { record_delimiter: ["\r\n", "\n", "\r"], relax_column_count: true };
  const parts = [
    "a",
    "é",
    " ",
    ",",
    ",",
    "\n",
    "\r\n",
    "\r",
    '"',
    '"x,\n""y"',
    "long enough to slice",
  ];
  let split = 0;
  fc.assert(
    fc.property(textOf(parts, 10), (text) => {
      const records = splitRows(text, ",");
      if (records !== undefined) {
        split += 1;
        expect(records).toEqual(parse(text, options));
      }
    }),
    { numRuns: 1500 },
  );
  expect(split).toBeGreaterThan(300);
});

test("parseShortNumber gives Number's value, and NaN for any other spelling", () => {
  fc.assert(
    fc.property(textOf([..."0123456789012345.-e"], 17), (text) => {
      const isShort = /^-?\d+(\.\d*)?$/.test(text) && text.replace("-", "").length <= 15;
      expect(parseShortNumber(text)).toBe(isShort ? Number(text) : Number.NaN);
    }),
    { numRuns: 3000 },
  );
});

test("formatFloat32 gives the shortest digits that read back", () => {
  const shortest = (value) => {
    const candidates = [1, 2, 3, 4, 5, 6, 7, 8, 9].map((digits) =>
      Number(value.toPrecision(digits)),
    );
    return String(candidates.find((candidate) => Math.fround(candidate) === value));
  };
  for (let step = 1; step < 5000; step++) {
    const value = Math.fround(Math.sin(step) * 10 ** ((step % 17) - 8));
    expect(formatFloat32(value)).toBe(shortest(value));
  }
});

test.each([
  [Float32Array, formatFloat32],
  [Float64Array, formatFloat64],
])("numbers in bulk are spelt as they are one by one (%#)", (List, format) => {
  const expectSame = (values) => {
    const expected = Array.from(values, (value) =>
      Number.isFinite(value) ? format(value) : "null",
    );
    expect(formatNumbers(values, "null")).toEqual(expected);
  };
  const steps = Array.from({ length: 300 }, (_, step) => step - 150);
  // Powers of two end in a half, and powers of ten lie where the notation changes.
  const edges = steps.flatMap((step) => [2 ** step, -3 * 2 ** step, Number(`1e${step}`), step / 8]);
  expectSame(new List([...edges, -0, Number.NaN, Infinity, Number.MIN_VALUE, Number.MAX_VALUE]));
  fc.assert(
    fc.property(fc.integer(), (seed) => {
      const bits = new Uint32Array(400).map((_, index) => Math.sin(seed + index) * 2 ** 45);
      expectSame(new List(bits.buffer));
      expectSame(List.from(bits, (word) => word / 10 ** (word % 16)));
    }),
    { numRuns: 40, seed: 7 },
  );
});
