import fc from "fast-check";
import { expect, test } from "vitest";
import { DataLog } from "../../src/data/log.js";
import { openWriter } from "../../src/data/writers/index.js";
import { formatFloat32 } from "../../src/data/writers/numbers.js";
import { messages, read } from "./helpers.js";

async function write(table, options = {}) {
  const log = new DataLog();
  const pieces = [];
  const output = { write: async (text) => void pieces.push(text) };
  const writer = await openWriter(
    { format: "csv", names: Object.keys(table), output, ...options },
    log,
  );
  await writer.write(Object.values(table));
  return { text: pieces.join(""), log };
}

test("CSV cells read back as they were", async () => {
  const cells = ['red, "dark"\nmatt', "007", "9007199254740993", "猫", "", " a "];
  expect((await read((await write({ "a;b": cells })).text)).cells).toEqual([cells]);
});

test("formulas are escaped and counted, but numbers are not", async () => {
  const { text, log } = await write({ "=h": ["=1+1", "@a", "-x", "\tb", "-1.5", "+2", "-1,5"] });
  expect(text).toBe(`'=h\n'=1+1\n'@a\n'-x\n"'\tb"\n-1.5\n+2\n"-1,5"\n`);
  expect(messages(log, "formula-escaped")[0]).toContain("5 cells");
});

test.each([
  [{ verbatim: true }, "a,p,v\n=1,0.1,\n"],
  [{ format: "jsonl" }, '{"a":"=1","p":0.1,"v":null}\n'],
])("%j escapes nothing", async (options, expected) => {
  const table = { a: ["=1"], p: Float32Array.of(0.1), v: Float64Array.of(Number.NaN) };
  const { text, log } = await write(table, options);
  expect([text, log.warnings()]).toEqual([expected, []]);
});

test("two output columns cannot share a name", async () => {
  await expect(write({}, { names: ["a", "a"] })).rejects.toThrow('two columns named "a"');
});

test("a float32 reads back exactly, and would not with a digit less", () => {
  const property = fc.property(fc.float({ noNaN: true, noDefaultInfinity: true }), (value) => {
    const read = Number(formatFloat32(value));
    expect(Math.fround(read)).toBe(value);
    const digits = Math.abs(read)
      .toExponential()
      .replace(/\.|e.*/g, "").length;
    expect(digits === 1 || Math.fround(Number(value.toPrecision(digits - 1))) !== value).toBe(true);
  });
  fc.assert(property, { seed: 1, numRuns: 5000 });
});
