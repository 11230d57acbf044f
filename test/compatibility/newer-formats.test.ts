// Each stored format, as a later Lathe would mark it, is refused by name and with both versions.

import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { describe, expect, test } from "vitest";
import {
  evaluate,
  Graph,
  loadArrays,
  loadDataSet,
  NDArray,
  openSeries,
  predict,
  saveArrays,
  train,
  transform,
  tune,
} from "../../src/index.js";
import { packEntries, unpackEntries } from "../../src/model/archive.js";
import { loadModel, saveModel } from "../../src/model/zip.js";
import { packageVersion } from "../../src/support/package-root.js";
import { listRuns, showRun } from "../../src/workflows/runs.js";
import { collector, refusal, workspace } from "../workflows/harness.js";
import { releaseFiles } from "./release-files.js";

const LATER = 99;
const scratch = workspace();
const { path, text, json } = releaseFiles(packageVersion(), scratch.path("release"));

async function expectRefused(work, file) {
  const { message, exitStatus } = await refusal(work);
  expect(message).toMatch(/(version|format) "?99"?, and this Lathe reads [a-z ]*\d/);
  expect(message).toContain(basename(file));
  expect(exitStatus).toBe(2);
}

function raise(name, key) {
  writeFileSync(path(name), JSON.stringify({ ...json(name), [key]: LATER }));
  return name;
}

async function withManifest(name, fields) {
  const file = scratch.path("later.zip");
  const entries = new Map(unpackEntries(readFileSync(path(name)), name));
  const manifest = { ...JSON.parse(Buffer.from(entries.get("manifest.json"))), ...fields };
  entries.set("manifest.json", Buffer.from(JSON.stringify(manifest)));
  writeFileSync(file, packEntries(entries));
  return file;
}

/** The paths of all objects that carry a version. */
function versionedParts(value, keys) {
  if (typeof value !== "object" || value === null) {
    return [];
  }
  const inner = Object.entries(value).flatMap(([key, item]) =>
    versionedParts(item, [...keys, key]),
  );
  return typeof value.version === "number" ? [keys, ...inner] : inner;
}

const models = await Promise.all(
  Object.entries(json("models.json")).map(async ([name, data]) => {
    return { name, data: path(data), saved: await loadModel(path(`models/${name}.zip`)) };
  }),
);

function predictWith(model, data, request) {
  return predict({ model, data, stdout: collector().stream, ...request });
}

/** By entry, a use of a model that needs it. */
const USES = {
  pipeline: (model, data) => predictWith(model, data),
  graph: (model, data) => predictWith(model, data),
  // A doc2vec model keeps the names of its training documents there.
  decision: (model, data, task) =>
    predictWith(model, data, task === "doc2vec" ? { nearest: 1 } : {}),
  statistics: (model, data) => evaluate({ model, data, require: ["drift<9"] }),
  base: (from, source) => train({ source, from, out: scratch.path("further.zip") }),
};

describe.each(models)("in the $name model", ({ data, saved }) => {
  const parts = Object.keys(USES).flatMap((entry) => versionedParts(saved[entry], [entry]));

  test.each(parts.map((keys) => [keys.join("."), keys]))("%s", async (_, keys) => {
    const later = { ...saved, [keys[0]]: structuredClone(saved[keys[0]]) };
    const part = keys.reduce((parent, key) => parent[key], later);
    Object.assign(part, { version: LATER, addedLater: true });
    const { file } = await saveModel(scratch.path("later.zip"), later);
    await expectRefused(USES[keys[0]](file, data, saved.task), file);
  });
});

test("a model zip", async () => {
  const model = await withManifest("models/regression.zip", { formatVersion: LATER });
  await expectRefused(predictWith(model, path("data/penguins.csv")), model);
});

test.each(["network", "agent"])("the %s's checkpoint", async (name) => {
  const folder = path(`${name}.zip.checkpoints`);
  for (const file of readdirSync(folder).map((each) => `${folder}/${each}`)) {
    const bytes = readFileSync(file, "latin1");
    writeFileSync(file, bytes.replace(/ \d+ /, ` ${LATER} `), "latin1");
  }
  const request = { source: path(`${name}.json`), out: path(`${name}.zip`), resume: true };
  await expectRefused(train(request), folder);
});

test("a search's journal", async () => {
  const file = raise("best.zip.trials.json", "format");
  const request = { source: path("search.json"), out: path("best.zip"), resume: true };
  await expectRefused(tune(request), file);
});

test("a run's record, which hides no other run", async () => {
  const runs = path("runs");
  const file = raise("runs/2/run.json", "format");
  await expectRefused(showRun({ runs, id: "2" }), file);
  expect(await listRuns({ runs })).toMatchObject({
    runs: [{ id: 1 }],
    warnings: [{ code: "newer-run" }],
  });
});

test("a saved pipeline", async () => {
  const later = text("pipeline.yaml").replace(/(?<=pipelineVersion: )\d+/, LATER);
  const source = scratch.write("later.yaml", later);
  const request = { source, data: path("data/penguins.csv"), stdout: collector().stream };
  await expectRefused(transform(request), source);
});

test("a saved graph", async () => {
  const file = await withManifest("graph.zip", { version: LATER });
  await expectRefused(Graph.load(file), file);
});

test("a data set", async () => {
  const file = scratch.path("later.npz");
  const version = new NDArray({ data: Int32Array.of(LATER), dtype: "int32", shape: [] });
  const arrays = await loadArrays(path("data-set.npz"));
  await saveArrays(file, { ...arrays, latheDataSetVersion: version });
  await expectRefused(loadDataSet(file), file);
});

test("the state of a series", async () => {
  const series = await openSeries({ model: path("models/sequences.zip") });
  const setState = async () => series.setState({ ...json("series-state.json"), version: LATER });
  await expectRefused(setState(), "the state of the series");
});
