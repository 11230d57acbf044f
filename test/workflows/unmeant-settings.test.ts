import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { check, predict, transform } from "../../src/index.js";
import { asClass, COLUMNS, csv, linesOf, refusal, sampleLines, workspace } from "./harness.js";

const { path, write, trainOn } = workspace();
const rows = csv(COLUMNS, sampleLines(60, asClass));
const data = write("rows.csv", rows);

const configOf = (config) => write("config.json", JSON.stringify(config));
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

test.each([
  ["Red", ["unmatched-key"]],
  ["red", []],
])("transform with the mapValues key %s warns of %j", async (key, codes) => {
  const transforms = [{ mapValues: { columns: ["colour"], values: { [key]: "warm" } } }];
  const source = configOf({ data: { path: data }, transforms });
  expect(codesOf(await transform({ source, out: path("out.csv") }))).toEqual(codes);
});

test.each([
  [".", "1,234"],
  [",", "1.234"],
])("the decimal mark %s makes %s a thousand and more", async (decimal, cell) => {
  const source = configOf({
    data: { path: write("marks.csv", `x;y\n${cell};a\n`) },
    schema: { x: { decimal } },
  });
  const out = path("out.jsonl");
  await transform({ source, out });
  expect(JSON.parse(readFileSync(out, "utf8"))).toEqual({ x: 1234, y: "a" });
});

test("a run that skips every row says why the first was bad", async () => {
  const text = csv(
    "x;y",
    linesOf(20, (row) => `1,${100 + row};${row % 2}`),
  );
  const error = await refusal(trainOn(text, { set: ["data.onBadRow=skip"] }));
  expect(error.code).toBe("no-rows");
  expect(error.hint).toMatch(/line 2, column "x".*"1,100".*schema\.x\.decimal/);
});

test.each([
  ["out.tsv", ["misleading-ending"]],
  ["out.csv.gz", ["misleading-ending"]],
  ["out.csv", []],
])("an output named %s warns of %j", async (name, codes) => {
  const { model } = await trainOn(rows, { set: ["training.epochs=1"] });
  expect(codesOf(await predict({ model, data, out: path(name) }))).toEqual(codes);
  const source = configOf({ data: { path: data } });
  expect(codesOf(await transform({ source, out: path(name) }))).toEqual(codes);
});

test.each([
  [{ dense: { units: 2 } }, true],
  [{ embedding: { size: 2 } }, false],
])("indices that go into %j are warned of: %s", async (layer, isWarned) => {
  const source = configOf({
    data: { path: data },
    target: "y",
    inputs: { place: { columns: ["colour"], encoding: "index" } },
    network: { layers: [layer] },
  });
  expect(codesOf(await check({ source })).includes("raw-indices")).toBe(isWarned);
});

test.each([
  [{ group: { by: "k", reduce: [{ op: "sum", column: "amount" }] } }, 1],
  [{ derive: { name: "twice", expression: "amount * 2" } }, 1],
  [{ removeColumns: ["amount"] }, 0],
])("the step %j tells of a guessed decimal point %i times", async (step, times) => {
  const amounts = write("amounts.csv", "k;amount\na;1.234\na;2.500\nb;950\n");
  const source = configOf({ data: { path: amounts, prepare: [step] } });
  const codes = codesOf(await transform({ source, out: path("out.jsonl") }));
  expect(codes.filter((code) => code === "assumed-number-marks")).toHaveLength(times);
});
