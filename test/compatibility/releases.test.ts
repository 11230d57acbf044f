// What each release wrote still works. scripts/write-release-fixtures.ts wrote the files.

import { parse } from "csv-parse/sync";
import { describe, expect, test } from "vitest";
import {
  Graph,
  inspect,
  loadDataSet,
  openSeries,
  train,
  transform,
  tune,
} from "../../src/index.js";
import { loadModel } from "../../src/model/zip.js";
import { packageVersion } from "../../src/support/package-root.js";
import { tasks } from "../../src/tasks/index.js";
import { dataKinds } from "../../src/tasks/kinds/index.js";
import { listRuns, showRun } from "../../src/workflows/runs.js";
import { collector, workspace } from "../workflows/harness.js";
import { expectAlike, expectSameRows, releaseFiles, versions } from "./release-files.js";

const scratch = workspace();

test("this release has a model of every task and every kind of data", async () => {
  expect(versions, "run `npm run fixtures:release`").toContain(packageVersion());
  const { path, json } = releaseFiles(packageVersion());
  const names = Object.keys(json("models.json"));
  const models = await Promise.all(names.map((name) => loadModel(path(`models/${name}.zip`))));
  const covered = new Set(models.flatMap(({ task, pipeline }) => [task, pipeline.kind ?? "table"]));
  const wanted = [...tasks.names, ...dataKinds.map(({ name }) => name), "encoder", "imported"];
  expect(wanted.filter((name) => !covered.has(name))).toEqual([]);
});

describe.each(versions)("release %s", (version) => {
  const { path, text, json, expectPredictions } = releaseFiles(version, scratch.path(version));
  // Predicting from video needs ffmpeg, and is in test/extended/video.test.ts.
  const { video: _clips, ...dataByModel } = json("models.json");

  test.each(Object.keys(json("models.json")))("its %s model opens", async (name) => {
    expect((await inspect({ model: path(`models/${name}.zip`) })).parameters).toBeGreaterThan(0);
  });

  test.each(Object.entries(dataByModel))("its %s model predicts as it did", async (name, data) => {
    await expectPredictions(`models/${name}.zip`, data, name);
  });

  test("its transfer model trains further", async () => {
    const from = path("models/transfer.zip");
    const request = { source: path("data/shapes"), from, set: ["training.epochs=1"] };
    const { weightsSha256, parameters } = await train({ ...request, out: path("further.zip") });
    const before = await inspect({ model: from });
    expect(parameters).toBe(before.parameters);
    expect(weightsSha256).not.toBe(before.weightsSha256);
  });

  test.each(["network", "agent"])("its %s's checkpoint resumes to the same model", async (name) => {
    const { data, ...progress } = json(`outcomes/${name}.json`);
    const request = { source: path(`${name}.json`), out: path(`${name}.zip`), resume: true };
    expect(progress.resumedAtStep).toBeGreaterThan(0);
    expect(await train(request)).toMatchObject(progress);
    await expectPredictions(`${name}.zip`, data, `resumed-${name}`);
  });

  test("its search resumes without running a trial again", async () => {
    const request = { source: path("search.json"), out: path("best.zip"), parallel: 1 };
    const { trials, reused } = await tune({ ...request, resume: true });
    expect(trials).toMatchObject(json("outcomes/search.json"));
    expect(reused).toBe(trials.length);
  });

  test("its runs are listed and shown", async () => {
    const runs = path("runs");
    expect(await listRuns({ runs })).toMatchObject({
      runs: [
        { kind: "train", status: "finished", ...json("outcomes/run.json") },
        { kind: "search", status: "finished" },
      ],
      warnings: [],
    });
    const [search, training] = await Promise.all(["1", "2"].map((id) => showRun({ runs, id })));
    expect([search.warnings, training.warnings]).toEqual([[], []]);
    expect(search.trials).toHaveLength(json("outcomes/search.json").length);
    expect(training.config.target).toBe(json("network.json").target);
    expect(Object.keys(training.series)).not.toEqual([]);
  });

  test("its saved pipeline gives the same rows", async () => {
    const output = collector();
    const data = path("data/penguins.csv");
    await transform({ source: path("pipeline.yaml"), data, stdout: output.stream });
    expectSameRows(parse(output.text()), text("predictions/pipeline.csv"));
  });

  test("its saved graph computes the same", async () => {
    const { x, y } = json("outcomes/graph.json");
    expectAlike((await Graph.load(path("graph.zip"))).run("y", { x }).toArray(), y);
  });

  test("its series goes on from the saved state", async () => {
    const { row, predictions } = json("outcomes/series.json");
    const series = await openSeries({ model: path("models/sequences.zip") });
    series.setState(json("series-state.json"));
    expectAlike(series.push(row).predictions, predictions);
  });

  test("its data set loads", async () => {
    expect((await loadDataSet(path("data-set.npz"))).labels.toArray()).toEqual([[1], [2]]);
  });
});

test("the comparison lets rounding pass, and nothing else", () => {
  expectAlike([["0.2500001", "a"]], [["0.25", "a"]]);
  for (const row of [["0.2501", "a"], ["0.25", "b"], ["", "a"], ["0.25"]]) {
    expect(() => expectAlike([row], [["0.25", "a"]])).toThrow();
  }
});
