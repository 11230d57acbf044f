// The pitfalls of training and of saved models. The numbers are those of cases.ts.

import { copyFileSync, mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { check, train } from "../../src/index.js";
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
import { writeTree } from "../workflows/pictures.js";

const { path, write, trainOn } = workspace();
const lines = sampleLines(1001, asClass);
const sample = csv(COLUMNS, lines);
// Wide enough for the engine to share each product between threads.
const set = [
  "network.layers=[{dense: {units: 300}}, batchNorm, {dropout: {rate: 0.5}}, {dense: {units: 99}}]",
  "training={epochs: 1, batchSize: 256}",
];
let trained = {};

beforeAll(async () => {
  trained = await trainOn(sample, { set, seed: 1, threads: 4 });
});

test("25. a seed fixes the weights on four threads", async () => {
  const weightsWith = async (seed) =>
    (await trainOn(sample, { set, seed, threads: 4 })).weightsSha256;
  expect(await weightsWith(1)).toBe(trained.weightsSha256);
  expect(await weightsWith(2)).not.toBe(trained.weightsSha256);
});

test("27. a learning rate of 5e-3 is a number", async () => {
  const data = JSON.stringify(write("data.csv", sample));
  const training = "training:\n  optimizer:\n    adam:\n      learningRate: 5e-3\n";
  const source = write("config.yaml", `data: { path: ${data} }\ntarget: y\n${training}`);
  expect((await check({ source })).config.training.optimizer.adam.learningRate).toBe(0.005);
});

test("32. predict needs every input, and no target", async () => {
  const { model } = await trainOn("a,b,y\n1,5,p\n2,3,q\n4,4,p\n", { set: ["training.epochs=1"] });
  expect((await predictText(model, "a,b\n1,2\n")).rows.written).toBe(1);
  const error = await refusal(predictText(model, "a\n1\n"));
  expect([error.exitStatus, error.message]).toEqual([2, expect.stringContaining('named "b"')]);
});

test("33. a row alone gets the bits that it gets among 1,000 others", async () => {
  const together = recordsOf((await predictText(trained.model, sample)).text);
  for (const row of [0, 500, 1000]) {
    const { text } = await predictText(trained.model, csv(COLUMNS, [lines[row]]));
    expect(recordsOf(text)).toEqual([together[row]]);
  }
});

test("53. the zip alone predicts, once its project is deleted", async () => {
  const project = writeTree(path("project"), { "rows.csv": sample });
  const request = { source: join(project, "rows.csv"), target: "y", set: ["training.epochs=1"] };
  const { model } = await train({ ...request, out: join(project, "model.zip") });
  const before = await predictText(model, sample);

  const elsewhere = path("elsewhere");
  const moved = join(elsewhere, "model.zip");
  mkdirSync(elsewhere);
  copyFileSync(model, moved);
  rmSync(project, { recursive: true });
  expect((await predictText(moved, sample)).text).toBe(before.text);

  // Entries are stored as they are, so their text can be searched.
  const content = bytesOf(moved).toString("latin1");
  expect(content).toContain('"colour"');
  expect([project, "rows.csv", ...lines].filter((part) => content.includes(part))).toEqual([]);
});
