// The promises, for a run with steps across rows.

import { basename } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { check, evaluate, train } from "../../src/index.js";
import {
  asClass,
  bytesOf,
  COLUMNS,
  csv,
  predictText,
  recordsOf,
  refusal,
  sampleLines,
  workspace,
} from "../workflows/harness.js";

const { path, write } = workspace();
const lines = sampleLines(120, asClass);
const SHADES = "colour,shade\nred,1\nred,2\ngreen,3\n";

function configWith(shades = SHADES, { data = {}, ...rest } = {}) {
  const prepare = [
    "deduplicate",
    { derive: { name: "sum", expression: "a + b" } },
    { filter: "sum > 0.3" },
    { join: { with: basename(write("shades.csv", shades)), on: "colour" } },
    { sort: "a" },
  ];
  const rows = write("data.csv", csv(COLUMNS, [...lines, ...lines.slice(0, 5)]));
  const config = {
    name: "prepared",
    data: { path: rows, prepare, ...data },
    target: "y",
    training: { epochs: 2 },
    ...rest,
  };
  return write("config.json", JSON.stringify(config));
}

const trainWith = (source, request) => train({ source, out: path("model.zip"), ...request });
let trained = {};

beforeAll(async () => {
  trained = await trainWith(configWith());
});

test("predict and evaluate drop, merge and reorder no row", async () => {
  // Twice a row that the filter drops, and then one that the join drops and the sort would move.
  const later = csv(`${COLUMNS},sum,shade`, [
    "p,0.1,0,red,no,0.1,1",
    "p,0.1,0,red,no,0.1,1",
    "q,0,1,blue,yes,1,3",
  ]);
  const { text } = await predictText(trained.model, later, { keep: ["id"] });
  expect(recordsOf(text).map(({ id }) => id)).toEqual(["p", "p", "q"]);
  expect((await evaluate({ model: trained.model, data: write("later.csv", later) })).rows).toBe(3);
});

test("predict says which absent columns the steps made", async () => {
  const error = await refusal(predictText(trained.model, csv(COLUMNS, lines)));
  expect(error.message).toMatch(/"sum" or "shade", which data\.prepare made/);
});

test("the rows add up, those of a test file too", async () => {
  expect(trained.rows.read).toBe(125);
  expect(Math.min(trained.rows.prepared.added, trained.rows.prepared.dropped)).toBeGreaterThan(5);
  const data = { test: { path: write("test.csv", csv(COLUMNS, lines.slice(0, 30))) } };
  const { rows } = await trainWith(configWith(SHADES, { data }));
  expect(rows.read).toBe(155);
  expect(rows.test).toBeGreaterThan(0);
});

test("the zip's bytes depend on neither the paths nor the memory limit", async () => {
  const { model } = await trainWith(configWith(), { memoryLimit: 8000 });
  expect(bytesOf(model).equals(bytesOf(trained.model))).toBe(true);
});

test("a changed joined file cannot be resumed", async () => {
  const changed = configWith(`${SHADES}teal,4\n`);
  const error = await refusal(trainWith(changed, { out: trained.model, resume: true }));
  expect(error.message).toMatch(/data/);
});

test("check shows each step, and its resolved config gives the same weights", async () => {
  const { stages, config } = await check({ source: configWith() });
  expect(stages.find(({ step }) => step === "join").columns.at(-1).name).toBe("shade");
  const again = await trainWith(write("resolved.json", JSON.stringify(config)));
  expect(again.weightsSha256).toBe(trained.weightsSha256);
});

test("training goes on from a model with the same steps", async () => {
  const { rows, weightsSha256 } = await trainWith(configWith(), { from: trained.model });
  expect(rows.prepared).toEqual(trained.rows.prepared);
  expect(weightsSha256).not.toBe(trained.weightsSha256);
});

const withSteps = (...prepare) => trainWith(configWith(SHADES, { data: { prepare } }));

test.each([{ clip: { columns: ["a"], max: 0.5 } }, { renameColumns: { a: "b", b: "a" } }])(
  "%j before a filter would skew predictions, and is refused",
  async (step) => {
    const error = await refusal(withSteps(step, { filter: "a > 0.1" }));
    expect(error.code).toBe("prepared-feature");
  },
);

test("a feature that a step across rows overwrites is warned of", async () => {
  const { warnings } = await withSteps({ offsetSequence: { columns: "a", offset: 1 } });
  expect(warnings.map(({ code }) => code)).toContain("prepared-column");
});

test("dropping every row is refused", async () => {
  expect((await refusal(withSteps({ filter: "a > 5" }))).message).toMatch(/drop 125 rows/);
});
