import { existsSync, readFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { evaluate } from "../../src/index.js";
import { csv, linesOf, predictText, recordsOf, refusal, workspace } from "./harness.js";

const { path, trainOn, write } = workspace();
const good = linesOf(40, (row) => `${row},${row % 2}`);
const text = csv("x,y", [...good, "=1+1,0", "1,2,3", "4,"]);
const entriesOf = (file) => recordsOf(readFileSync(file, "utf8"));
const set = ["training.epochs=1"];
let model: string;

beforeAll(async () => {
  ({ model } = await trainOn(csv("x,y", good), { set }));
});

test("train writes each bad row with its line and reason, and formulas stay text", async () => {
  const rejects = path("rejects.csv");
  const { rows, warnings } = await trainOn(text, { set, rejects });
  expect(rows).toMatchObject({ read: 43, rejected: 3 });
  expect(entriesOf(rejects).sort((left, right) => left.line - right.line)).toMatchObject([
    { line: "42", column: "x", reason: 'expected a number, found "=1+1"', row: "'=1+1,0" },
    { line: "43", code: "ragged-row", row: "1,2,3" },
    { line: "44", code: "missing-target", row: "4," },
  ]);
  expect(warnings).toEqual([
    { code: "rows-left-out", message: `left out 3 rows, listed in ${rejects}` },
  ]);
});

test("evaluate and predict write theirs, and a clean run leaves only the header", async () => {
  const rejects = path("rejects.csv");
  await evaluate({ model, data: write("data.csv", text), rejects });
  expect(entriesOf(rejects)).toHaveLength(3);
  const { rows } = await predictText(model, text, { rejects });
  expect([rows.written, entriesOf(rejects).length]).toEqual([41, 2]);
  await predictText(model, "x\n1\n", { rejects });
  expect(entriesOf(rejects)).toEqual([]);
});

test("the file holds every row of many, where the warnings hold the first thousand", async () => {
  const many = csv(
    "x,y",
    linesOf(3000, (row) => `word${row},0`),
  );
  const rejects = path("rejects.csv");
  await predictText(model, many, { rejects });
  expect(entriesOf(rejects).map(({ line }) => Number(line))).toEqual(
    linesOf(3000, (row) => row + 2),
  );
  const { warnings } = await predictText(model, many, { onBadRow: "skip" });
  expect(warnings).toHaveLength(1001);
  expect(warnings[0].message).toMatch(/^left out 3000 rows; the first 1000 .* --rejects/);
});

test("it never replaces another file, and a failed run leaves none", async () => {
  const data = write("data.csv", text);
  expect((await refusal(evaluate({ model, data, rejects: data }))).code).toBe("bad-output");
  expect(readFileSync(data, "utf8")).toBe(text);
  const out = path("out.csv");
  expect((await refusal(predictText(model, text, { out, rejects: out }))).code).toBe("bad-output");
  await refusal(predictText(model, "other\n1\n", { rejects: out }));
  expect(existsSync(out)).toBe(false);
});
