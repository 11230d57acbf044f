import { expect, test } from "vitest";
import { inputsOptions } from "../../src/data/inputs/options.js";
import { DataLog } from "../../src/data/log.js";
import { splitRows } from "../../src/data/splits/index.js";
import { combineStrata } from "../../src/data/splits/strata.js";
import { fitOn, generate, messages, read } from "./helpers.js";

const TABLE = "colour,size,n,m,y\nred,S,1,10.5,a\nblue,L,3,30.5,b\n";

const fitWith = (inputs, { text = TABLE, ...options } = {}) =>
  fitOn(text, { inputs: inputsOptions.parse(inputs), ...options });

async function inputsOf(pipeline, text, log = new DataLog()) {
  const { inputs } = pipeline.encode(await read(text, { log }), log);
  return Object.fromEntries([...inputs].map(([name, values]) => [name, [...values]]));
}

test("each input gets its columns, in its order and under its normalizer", async () => {
  const { pipeline } = await fitWith({
    listed: ["n", "colour"],
    shared: { columns: ["n"], normalizer: "minMax" },
    rest: "remaining",
  });
  expect(await inputsOf(pipeline, "m,n,size,colour\n7,2,S,red")).toEqual({
    listed: [2, 0, 1],
    shared: [0.5],
    rest: [0, 1, 7],
  });
  expect([0, 1, 2].map((feature) => pipeline.inputs[0].columnOf(feature))).toEqual([
    "n",
    "colour",
    "colour",
  ]);
});

test("indices are unscaled, and -1 when unseen or missing", async () => {
  const inputs = { numbers: ["m"], codes: { columns: "remaining", encoding: "index" } };
  const { pipeline } = await fitWith(inputs, { normalizer: "standardize" });
  const log = new DataLog();
  const { codes } = await inputsOf(pipeline, "colour,size,n,m\nred,L,3,0\nteal,,2,0", log);
  expect(codes).toEqual([1, 0, 1, -1, -1, -1]);
  expect(pipeline.inputs[1].categories).toEqual([2, 2, 2]);
  expect(messages(log, "unseen-category")).toEqual([
    expect.stringContaining('"colour" has 1 value not seen in training, such as "teal"'),
    expect.stringContaining('"n" has 1 value'),
  ]);
  expect(messages(log, "missing-values")).toEqual([expect.stringContaining('"size" has 1')]);
});

test("an identifier with thousands of values can be an index", async () => {
  const text = generate("user,y", 3000, (row) => `u${row % 1500},${row % 2}`);
  const { pipeline, log } = await fitWith(
    { who: { columns: ["user"], encoding: "index" } },
    { text },
  );
  expect(pipeline.inputs[0].categories).toEqual([1500]);
  expect(log.warnings()).toEqual([]);
  await expect(fitWith({ who: ["user"] }, { text })).rejects.toThrow("looks like an identifier");
});

test("columns that no input takes are reported, and need not be valid or present", async () => {
  const text = `${TABLE}red,S,1,oops,a\n`;
  const options = { text, schema: { m: "double" } };
  const { pipeline, log } = await fitWith({ some: ["n", "colour[red]"] }, options);
  expect(messages(log, "unused-column").join()).toMatch(/"size", "m".*"colour\[blue\]"/);
  expect(await inputsOf(pipeline, "colour,n\nred,4")).toEqual({ some: [4, 1] });
});

test("a task without table inputs names its unused columns, and advises no key that it lacks", async () => {
  const { log } = await fitOn(TABLE, { inputs: {} });
  expect(messages(log, "unused-column")).toEqual([
    'the model does not read "colour", "size", "n", "m"',
  ]);
});

test("a row that one input cannot take leaves them all", async () => {
  const { pipeline } = await fitWith({ first: ["n"], second: ["m"] });
  const log = new DataLog({ onBadRow: "skip" });
  expect(await inputsOf(pipeline, "n,m\n1,1e300\n2,3", log)).toEqual({ first: [2], second: [3] });
});

const index = (columns) => ({ columns, encoding: "index" });

test.each([
  [{ a: ["color"] }, "unknown-column"],
  [{ a: ["y"] }, "target-in-input"],
  [{ a: ["m"] }, "weights-as-feature", { weights: "m" }],
  [{ b: "remaining", a: "remaining" }, "duplicate-column"],
  [{ b: ["colour", "size", "n", "m"], a: "remaining" }, "no-features"],
  [{ a: index(["m"]) }, "wrong-column-type"],
  [{ b: index(["size"]), a: ["size"] }, "wrong-column-type"],
  [{ a: index(["size"]) }, "wrong-column-type", { transforms: [{ oneHot: ["size"] }] }],
  [{ a: { ...index(["size"]), normalizer: "none" } }, "dead-key"],
])("%j is refused as %s", async (inputs, code, options = {}) => {
  const error = await fitWith(inputs, options).catch((reason) => reason);
  expect([error.code, ...error.path.slice(0, 2)]).toEqual([code, "inputs", "a"]);
});

test("every class of every target keeps a training row", () => {
  // Class 2 of the last target lies wholly in rows that rarer classes claim.
  const byTarget = [
    Int32Array.of(1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0),
    Int32Array.of(0, 0, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0),
    Int32Array.of(2, 1, 2, 1, 0, 0, 0, 0, 1, 1, 1, 1),
  ];
  const strata = combineStrata(byTarget);
  for (let seed = 0; seed < 50; seed++) {
    const request = { rowCount: 12, test: 0.5, validation: 0, seed, strata };
    const { train } = splitRows(request);
    const kept = byTarget.map((classes) => new Set(Array.from(train, (row) => classes[row])).size);
    expect(kept).toEqual([2, 2, 3]);
  }
});
