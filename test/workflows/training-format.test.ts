import { beforeAll, describe, expect, test } from "vitest";
import { evaluate } from "../../src/index.js";
import { linesOf, predictText, recordsOf, refusal, workspace } from "./harness.js";

const { write, trainOn } = workspace();
const rows = linesOf(30, (row) => [row % 7, ["no", "yes"][row % 2], ["é", "e", "a"][row % 3]]);
const withoutTarget = rows.map(([n, , kind]) => [n, kind]);
const textOf = (table, separator) => `${table.map((row) => row.join(separator)).join("\n")}\n`;

async function modelFor(content, format, set = []) {
  const settings = ["training.epochs=2", `data.format.csv=${JSON.stringify(format)}`, ...set];
  return (await trainOn(content, { set: settings })).model;
}

describe("a model trained without a header", () => {
  let model = "";
  let expected = "";
  beforeAll(async () => {
    const format = { separator: ":", header: false, columns: ["n", "y", "kind"] };
    model = await modelFor(textOf(rows, ":"), format);
    expected = (await predictText(model, textOf([["n", "kind"], ...withoutTarget], ","))).text;
  });

  test.each([
    ["the training file", textOf(rows, ":"), []],
    ["the same without its target", textOf(withoutTarget, ":"), ["columns-by-position"]],
    ["a header with the training separator", textOf([["n", "y", "kind"], ...rows], ":"), []],
    [
      "a header in another order",
      textOf([["kind", "n"], ...rows.map(([n, , k]) => [k, n])], ";"),
      [],
    ],
  ])("reads %s", async (_, content, codes) => {
    const { text, warnings } = await predictText(model, content);
    expect(recordsOf(text)).toHaveLength(rows.length);
    expect(text).toBe(expected);
    expect(warnings.map(({ code }) => code)).toEqual(codes);
  });

  test("evaluates every row of the training file", async () => {
    expect((await evaluate({ model, data: write("d.csv", textOf(rows, ":")) })).rows).toBe(30);
  });

  test("takes a value that is also a column's name for data", async () => {
    expect(recordsOf((await predictText(model, "3:no:kind\n")).text)).toHaveLength(1);
  });

  test.each([
    ["n:y:knid\n1:no:a\n", "missing-column"],
    ["1:no:a:4\n", "unknown-layout"],
    ["p:q:r\n1:no:a\n", "not-a-number"],
    ["", "empty-file"],
  ])("refuses %j as %s", async (content, code) => {
    expect((await refusal(predictText(model, content))).code).toBe(code);
  });

  test("names a file that is not there", async () => {
    expect((await refusal(evaluate({ model, data: "absent.csv" }))).code).not.toBe("empty-file");
  });
});

test("a width that could lack either the target or the weights is refused", async () => {
  const table = rows.map((row) => [...row, 1]);
  const format = { header: false, columns: ["n", "y", "kind", "w"] };
  const model = await modelFor(textOf(table, ","), format, ["data.weights=w"]);
  expect((await refusal(predictText(model, textOf(rows, ",")))).code).toBe("unknown-layout");
  expect((await evaluate({ model, data: write("d.csv", textOf(rows, ",")) })).rows).toBe(30);
});

test("a header that was replaced is replaced again, even if it holds the new names", async () => {
  const original = textOf([["kind", "y", "n"], ...rows], ",");
  const model = await modelFor(original, { columns: ["n", "y", "kind"] });
  const named = await predictText(model, textOf([["n", "y", "kind"], ...rows], ","));
  expect((await predictText(model, original)).text).toBe(named.text);
});

test("the training encoding does not garble a UTF-8 file", async () => {
  const content = textOf([["n", "y", "kind"], ...rows], ",");
  const legacy = Buffer.from(content, "latin1");
  const model = await modelFor(legacy, { encoding: "windows-1252" });
  const { text, warnings } = await predictText(model, content);
  expect(warnings).toEqual([]);
  expect((await predictText(model, legacy)).text).toBe(text);
});
