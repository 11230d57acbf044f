// What pandas cannot say: spelling, places, counts and refusals.

import { describe, expect, test } from "vitest";
import { prepareOptions } from "../../../src/data/prepare/index.js";
import { stepsAcrossRows } from "../../../src/data/prepare/registry.js";
import { transforms } from "../../../src/data/transforms/index.js";
import { csv, linesOf, refusal, workspace } from "../../workflows/harness.js";
import { prepareFile } from "./helpers.js";

const { write } = workspace();
const run = (text, steps, settings) => prepareFile(write("data.csv", text), steps, settings);
const reduce = (op, column) => [{ group: { by: "k", reduce: [{ op, column }] } }];

test("no transform hides behind a step of the same name", () => {
  expect(transforms.names.filter((name) => stepsAcrossRows.names.includes(name))).toEqual([]);
});

describe("cells", () => {
  const MESSY = "code;price;id\n007;2,50;9007199254740993\n07; 1,5;9007199254740992\n7;NA;1\n";

  test("go on as they were written, with their lines", async () => {
    const { rows, origins } = await run(MESSY, [
      { renameColumns: { price: "cost" } },
      { derive: { name: "twice", expression: "cost * 2.001" } },
      "deduplicate",
      { sort: "cost" },
      { removeColumns: ["twice"] },
    ]);
    expect(rows).toEqual(["07| 1,5|9007199254740992", "007|2,50|9007199254740993", "7|NA|1"]);
    expect(origins.map(({ line }) => line)).toEqual([3, 2, 4]);
  });

  test("keep their marks when the rows that showed them are dropped", async () => {
    const { rows, schema } = await run("k;x\n1;1,234\n2;2,5\n", [
      { filter: "x < 2" },
      { derive: { name: "y", expression: "x * 1" } },
    ]);
    expect(rows).toEqual(["1|1,234|1.234"]);
    expect([schema.x.decimal, schema.y.decimal]).toEqual([",", "."]);
  });

  test("of numbered identifiers sort as numbers", async () => {
    const ids = linesOf(12, (row) => `${12 - row},a`);
    expect((await run(csv("id,x", ids), [{ sort: "id" }])).rows).toEqual(
      ids.toReversed().map((line) => line.replace(",", "|")),
    );
  });

  test("of text sort by code point, and a prefix comes first", async () => {
    const texts = ["B", "a", "ab", "é", "\uff21", "😀"];
    const text = csv("x", texts.toReversed());
    expect((await run(text, [{ sort: "x" }])).rows).toEqual(texts);
    const descending = [{ sort: { column: "x", descending: true } }];
    expect((await run(csv("x", texts), descending)).rows).toEqual(texts.toReversed());
  });

  test("of times sort by the moment", async () => {
    const { rows } = await run("t,x\n01/02/2024,a\n31/01/2024,b\n", [{ sort: "t" }]);
    expect(rows).toEqual(["31/01/2024|b", "01/02/2024|a"]);
  });
});

describe("a join", () => {
  const join = (text, options) => [
    { join: { with: write("other.csv", text), on: "k", ...options } },
  ];

  test("accounts for every row, and tells where each came from", async () => {
    const steps = join("k,b\n1,p\n1,q\n3,r\nx,s\n,t\n", { how: "right" });
    const settings = { schema: { k: "integer" }, onBadRow: "skip" };
    const result = await run("k,a\n2,u\n1,v\n,w\n", steps, settings);
    expect(result.rows).toEqual(["1|v|p", "1|v|q", "3||r", "||t"]);
    expect(result.changes).toEqual({ dropped: 2, merged: 0, added: 3, rejectedInJoined: 1 });
    expect(result.origins[2]).toEqual({ file: steps[0].join.with, line: 4 });
    expect(result.warnings.slice(0, 3)).toEqual([
      expect.stringContaining("data.prepare[0] (join) dropped 2 rows without a match"),
      expect.stringMatching(/added 2 rows of .* without a match/),
      expect.stringContaining("added 1 row, because keys repeat"),
    ]);
  });

  test("matches numbers that are spelt differently, and writes them one way", async () => {
    const { rows } = await run(
      "k;a\n1,5;u\n2,5;v\n",
      join("k,b\n1.50,p\n3.125,q\n", { how: "full" }),
    );
    expect(rows).toEqual(["1.5|u|p", "2.5|v|", "3.125||q"]);
  });

  test("does not take the code 007 for the number 7", async () => {
    expect((await run("k,a\n7,u\n8,v\n", join("k,b\n007,p\n8,q\n"))).rows).toEqual(["8|v|q"]);
  });

  test("keeps the order of a key with too many rows to hold", async () => {
    const partners = linesOf(600, (row) => `${row}${"x".repeat(8000)}`);
    const steps = join(
      csv(
        "k,b",
        partners.map((cell) => `1,${cell}`),
      ),
    );
    const { rows } = await run("k,a\n1,u\n1,v\n", steps);
    const expected = ["u", "v"].flatMap((a) => partners.map((cell) => `1|${a}|${cell}`));
    expect(rows.join() === expected.join()).toBe(true);
  });

  test.each([
    ["k,b\n1.5,p\n", "wrong-column-type", /"k" is categorical, but "k" in .* is double/],
    ["key,b\nx,p\n", "unknown-column", /has no column named "k"/],
    ["k,a,a_right\nx,p,q\n", "duplicate-column", /"a_right"/],
  ])("with %j is refused", async (other, code, message) => {
    const error = await refusal(run("k,a\nx,u\n", join(other)));
    expect(error).toMatchObject({ code, message: expect.stringMatching(message) });
    expect(error.path.slice(0, 4)).toEqual(["data", "prepare", 0, "join"]);
  });
});

test("a sum loses nothing to cancellation", async () => {
  const { rows, changes } = await run("k,x\na,1e16\na,1.5\na,-1e16\n", reduce("sum", "x"));
  expect([rows, changes.merged]).toEqual([["a|1.5"], 2]);
});

test.each([
  ["a,9007199254740991\na,2", reduce("sum", "x"), "number-too-large"],
  ["a,1e200\na,1e200", reduce("product", "x"), "number-too-large"],
  ["a,1", reduce("mean", "k"), "wrong-column-type"],
  ["a,1", [{ sort: "z" }], "unknown-column"],
  ["a,1", [{ toSequence: { by: "k", step: "x" } }], "duplicate-column"],
  ["a,1\na,", [{ toSequence: { by: "k", orderBy: "x" } }], "missing-value"],
])("%j under %j is refused", async (lines, steps, code) => {
  expect((await refusal(run(`k,x\n${lines}\n`, steps))).code).toBe(code);
});

test("a bad cell counts only in a column that a step reads", async () => {
  const text = "a,b\n2,x\n1,1\ny,2\n";
  const schema = { a: "double", b: "double" };
  const error = await refusal(run(text, [{ sort: "a" }], { schema }));
  expect(error.at).toMatchObject({ line: 4, column: "a" });
  const skipping = await run(text, [{ sort: "a" }], { schema, onBadRow: "skip" });
  expect([skipping.rows, skipping.rejected]).toEqual([["1|1", "2|x"], 1]);
});

test("the schema may name a column that a step makes, but no unknown one", async () => {
  const steps = [{ derive: { name: "y", expression: "x * 2" } }];
  const { schema } = await run("x\n1\n", steps, { schema: { y: "categorical" } });
  expect(schema).toEqual({ y: { type: "categorical" } });
  const error = await refusal(run("x\n1\n", steps, { schema: { z: "double" } }));
  expect(error.path).toEqual(["schema", "z"]);
});

test("a transform that learns is refused with the reason", () => {
  const [issue] = prepareOptions.safeParse([{ toInteger: ["x"] }]).error.issues;
  expect(issue.message).toMatch(/toInteger learns from the rows/);
});
