// What the goldens cannot show: refusals, messages, and steps that work together.

import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { transforms } from "../../src/data/transforms/index.js";
import { ValueCounts } from "../../src/data/transforms/value-counts.js";
import { featuresOf, fitOn, generate, messages, read } from "./helpers.js";
import { applyTo, fitOnText } from "./step-runs.js";

const TABLE = "kind,a,b,gap,y\nred,1,2,,0\nblue,0,2,,1\nred,4,2,,0\nred,1,2,,1\n";

async function rowsAfter(steps, text = TABLE, schema = {}) {
  return applyTo(await read(text), await fitOnText(text, steps, { schema })).rows;
}

describe("options that contradict each other are refused", () => {
  test.each([
    ["bin", { edges: [1], count: 2 }, "one of edges, count and quantiles"],
    ["bin", { edges: [2, 2] }, "greater than the one before"],
    ["clip", {}, "min, max or both"],
    ["clip", { min: 2, max: 1 }, "min is greater than max"],
    ["convert", { to: "double", states: ["x"] }, "only for to: categorical"],
    ["fromOneHot", { into: "c", states: ["x", "y"] }, "a state of its own"],
    ["groupRare", {}, "minCount, top or both"],
    ["impute", { strategy: "mean", value: 1 }, "the others take none"],
    ["impute", { strategy: "constant" }, "needs a value"],
    ["math", { op: "modulus", value: 0 }, "divided by 0"],
    ["pca", { components: 2 }, "more components than columns"],
    ["pca", { components: 1, variance: 0.5 }, "not both"],
    ["replace", { text: "a", pattern: "a" }, "either text or pattern"],
    ["replace", { pattern: "(" }, "unterminated group"],
  ])("%s with %j", (name, options, message) => {
    const { error } = transforms.get(name).options.safeParse({ columns: ["a"], ...options });
    expect(error.issues[0].message).toContain(message);
  });
});

describe("a step that does not fit the data is refused at its place in the config", () => {
  test.each([
    ["impute", { columns: ["kind"], strategy: "mean" }, "wrong-column-type", ["strategy"]],
    ["impute", { columns: ["a"], value: "none" }, "wrong-column-type", ["value"]],
    ["impute", { columns: ["gap"] }, "empty-column", ["columns"]],
    ["bin", { columns: ["gap"], count: 3 }, "empty-column", ["columns"]],
    ["bin", { columns: ["gap"], quantiles: 3 }, "empty-column", ["columns"]],
    ["bin", { columns: ["a"], edges: [1], labels: ["x"] }, "wrong-label-count", ["labels"]],
    ["pca", { columns: ["a", "gap"] }, "cannot-fit", []],
    ["pca", { columns: ["a", "b"], whiten: true }, "cannot-fit", []],
    ["renameColumns", { a: "b" }, "duplicate-column", []],
    ["addConstant", { into: "a", value: 1 }, "duplicate-column", []],
  ])("%s with %j", async (name, options, code, key) => {
    const fitting = fitOnText(TABLE, [{ [name]: options }]);
    await expect(fitting).rejects.toMatchObject({ code, path: ["transforms", 0, name, ...key] });
  });
});

test("mapValues refuses a key that reading would spell in another case", async () => {
  const mapValues = { columns: ["kind"], values: { Red: "r" } };
  await expect(fitOn(TABLE, { transforms: [{ mapValues }] })).rejects.toMatchObject({
    message: 'column "kind" spells "Red" as "red"',
    path: ["transforms", 0, "mapValues", "values", "Red"],
  });
});

test("a bad row names the line, the calculation and the file's own column", async () => {
  const steps = [{ renameColumns: { a: "x" } }, { log: { columns: ["x"] } }];
  const { problems } = applyTo(await read(TABLE), await fitOnText(TABLE, steps));
  expect([...problems.values()]).toMatchObject([
    { message: "log(0) has no finite result", at: { line: 3, column: "a" } },
  ]);
});

test("pca refuses a row whose score is undefined, and passes on one with a gap", async () => {
  const tiny = generate("a,b", 9, (row) => `${row}e-6,${row + (row % 2)}e-6`);
  const fitted = await fitOnText(tiny, [{ pca: { columns: ["a", "b"], whiten: true } }]);
  const { rows } = applyTo(await read("a,b\n1e308,-1e308\n1e308,1e308\n,1\n"), fitted);
  expect(rows).toEqual([null, null, [null, null]]);
});

test("trim removes the space that an earlier step left", async () => {
  const steps = [{ replace: { columns: ["t"], text: "-", with: " " } }, { trim: ["t"] }];
  expect(await rowsAfter(steps, "t\n-a-b-\n--\n")).toEqual([["a b"], [null]]);
});

test("declared states follow edits and fills, so that oneHot loses no value", async () => {
  const steps = [
    { upperCase: ["size"] },
    { mapValues: { columns: ["size"], values: { M: "L" } } },
    { impute: { columns: ["size"], value: "NONE" } },
    { oneHot: ["size"] },
  ];
  const schema = { size: { type: "categorical", states: ["s", "m", "l"] } };
  expect(await rowsAfter(steps, "size,n\nm,7\n,7\ns,7\n", schema)).toEqual([
    [0, 1, 0, 7],
    [0, 0, 1, 7],
    [1, 0, 0, 7],
  ]);
});

test("a time converts to its milliseconds", async () => {
  const steps = [{ convert: { columns: ["t"], to: "long" } }];
  expect(await rowsAfter(steps, "t\n1970-01-02\n", { t: "time" })).toEqual([[86_400_000]]);
});

test("bins that equal values merge, and rows that pca leaves out, are reported", async () => {
  const steps = [{ bin: { columns: ["b"], count: 3 } }, { pca: { columns: ["a"] } }];
  const { log } = await fitOnText(`${TABLE}red,,2,,1\n`, steps);
  expect(messages(log, "fewer-bins")).toEqual([expect.stringContaining("1 bin, not 3")]);
  expect(messages(log, "missing-values")).toEqual([expect.stringContaining("without 1 row")]);
});

test("a model needs only the columns that its features come from", async () => {
  const { pipeline } = await fitOn(TABLE, {
    transforms: [
      { combineColumns: { columns: ["a", "b"], op: "add", into: "sum" } },
      { addConstant: { into: "one", value: 1 } },
      { keepColumns: ["sum", "one", "y"] },
    ],
  });
  expect(pipeline.neededColumns()).toEqual(["a", "b"]);
  expect(await featuresOf(pipeline, "b,a\n5,6\n")).toEqual([11, 1]);
});

test("a step rejects no row over a column that the model does not read", async () => {
  const { pipeline } = await fitOn(TABLE, {
    transforms: [
      { impute: { columns: ["b"], value: 0 } },
      { log: { columns: ["b"] } },
      { keepColumns: ["a"] },
    ],
  });
  expect(await featuresOf(pipeline, "a\n6\n")).toEqual([6]);
});

test("counting stops at a million different values, with a cure", () => {
  const counts = new ValueCounts("id");
  counts.addAll(new Float64Array(1_000_001).map((_, index) => index));
  expect(() => counts.ranked()).toThrow(/"id" has more than 1000000 different values/);
});

test("the manual's steps are valid, and its pages name every transform", () => {
  const page = (name) => readFileSync(new URL(`../../docs/${name}.md`, import.meta.url), "utf8");
  const inline = page("transforms").match(/(?<=`)\w+: [[{][^`]*/g);
  const block = /```yaml\n(.*?)```/s.exec(page("transforms"))[1];
  const steps = [...inline.map((text) => parse(text)), ...parse(block).transforms];
  expect(steps.filter((step) => !transforms.choice().safeParse(step).success)).toEqual([]);
  const manual = page("transforms") + page("expressions");
  expect(transforms.names.filter((name) => !new RegExp(`\\b${name}:`).test(manual))).toEqual([]);
});
