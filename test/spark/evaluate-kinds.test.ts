import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { evaluate, train } from "../../src/index.js";
import { csv, linesOf, refusal, workspace } from "../workflows/harness.js";
import { classFolders, writeTree } from "../workflows/pictures.js";
import { LABELS, longTable, sampleSeries } from "../workflows/series.js";
import { topicRow, topicTable } from "../workflows/topics.js";
import { InProcessCluster } from "./in-process-cluster.js";

const { path, write } = workspace();
const spark = { cluster: new InProcessCluster({ linesPerPartition: 11 }) };
const texts = write("texts.csv", topicTable(linesOf(30, topicRow)));
const series = write("series.csv", longTable(sampleSeries(12, LABELS.classPerSeries)));
const body = { data: { path: texts }, text: { column: "body" } };

async function modelOf(config) {
  const source = write("config.yaml", JSON.stringify({ ...config, training: { epochs: 1 } }));
  return (await train({ source, out: path("model.zip") })).model;
}

async function expectLocalResult(request) {
  const report = [path("report.html")];
  const local = await evaluate({ ...request, report });
  const page = readFileSync(report[0], "utf8");
  expect(await evaluate({ ...request, report, spark })).toEqual(local);
  expect(readFileSync(report[0], "utf8")).toBe(page);
}

test("a classifier of a text column equals the local evaluation", async () => {
  await expectLocalResult({ model: await modelOf({ ...body, target: "y" }), data: texts });
});

test.each(["classification", "autoencoder"])("%s of pictures equals it too", async (task) => {
  const data = writeTree(path("pictures"), await classFolders({ cat: 8, dog: 8 }, 1));
  await expectLocalResult({ model: await modelOf({ task, data: { path: data } }), data });
});

test("a classifier of series with a file each equals it too", async () => {
  const files = linesOf(8, (index) => {
    const [label, slope] = index % 2 === 0 ? ["up", 1] : ["down", -1];
    const steps = linesOf(3 + index, (step) => step * slope);
    return [`${label}/${index}.csv`, csv("v", steps)];
  });
  const data = writeTree(path("series"), Object.fromEntries(files));
  const sequence = { layout: "files", labels: { folder: true } };
  const model = await modelOf({ data: { path: data, sequence }, target: "y" });
  await expectLocalResult({ model, data });
});

test("series in a long table are refused, since a cut could fall within one", async () => {
  const data = { path: series, sequence: { by: "id", orderBy: "t" } };
  const model = await modelOf({ data, target: "y" });
  const { message } = await refusal(evaluate({ model, data: series, spark }));
  expect(message).toMatch(/--spark .* series/);
});

test("another task is refused by its name", async () => {
  const data = { path: series, sequence: { by: "id", orderBy: "t" } };
  const model = await modelOf({ task: "forecast", data, target: "a", window: 2, horizon: 1 });
  const { message } = await refusal(evaluate({ model, data: series, spark }));
  expect(message).toMatch(/--spark cannot evaluate a model for the task forecast/);
});
