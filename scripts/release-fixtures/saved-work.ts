// All that a release stores besides models, each with what came of using it.

import { cpSync, readFileSync, rmSync } from "node:fs";
import {
  Graph,
  NDArray,
  openSeries,
  ops,
  predict,
  saveDataSet,
  train,
  transform,
  tune,
} from "../../src/index.js";
import { type Experiment, experiments } from "./experiments.js";
import { writeJson } from "./inputs.js";

export async function writeSavedWork(): Promise<void> {
  await writeCheckpoints("network", experiments.classification, "training.epochs=1");
  await writeCheckpoints("agent", experiments.dqn, "training.steps=32");
  await writeSearch();
  await writeRun();
  await writePipeline();
  await writeGraph();
  await writeSeriesState();
  const features = new NDArray({ data: Float32Array.of(1, 2), dtype: "float32", shape: [2, 1] });
  await saveDataSet("data-set.npz", { features, labels: features });
}

/** Keeps the checkpoints of a run cut short, and what the model predicted once it was resumed. */
async function writeCheckpoints(name: string, experiment: Experiment, cut: string): Promise<void> {
  const source = writeJson(`${name}.json`, experiment.config);
  await train({ source, out: `${name}.zip`, set: [cut] });
  cpSync(`${name}.zip.checkpoints`, "resumed.zip.checkpoints", { recursive: true });
  const { model, resumedAtStep, steps } = await train({ source, out: "resumed.zip", resume: true });
  const data = experiment.predicts ?? experiment.config.data?.path;
  await predict({ model, data, out: `predictions/resumed-${name}.csv` });
  writeJson(`outcomes/${name}.json`, { data, resumedAtStep, steps });
  remove(`${name}.zip`, model, `${model}.checkpoints`);
}

async function writeSearch(): Promise<void> {
  const space = { "training.optimizer.adam.learningRate": { log: [0.001, 0.1] } };
  const config = { ...experiments.regression.config, search: { trials: 3, space } };
  const source = writeJson("search.json", config);
  const { trials } = await tune({ source, out: "best.zip", parallel: 1, runs: "runs" });
  const outcomes = trials.map(({ values, score }) => ({ values, score }));
  writeJson("outcomes/search.json", outcomes);
  remove("best.zip", "best.yaml", "best.zip.checkpoints");
}

/** The search's record is the first, and this is the second. */
async function writeRun(): Promise<void> {
  const { metrics, weightsSha256 } = await train({
    source: "network.json",
    out: "recorded.zip",
    runs: "runs",
  });
  writeJson("outcomes/run.json", { metrics, weightsSha256 });
  remove("recorded.zip", "recorded.zip.checkpoints", "runs/.gitignore");
  for (const file of ["runs/1/run.json", "runs/2/run.json"]) {
    const summary = JSON.parse(readFileSync(file, "utf8"));
    writeJson(file, { ...summary, process: { host: "localhost", pid: 1 } });
  }
}

async function writePipeline(): Promise<void> {
  const source = writeJson("steps.json", {
    data: { path: "data/penguins.csv" },
    transforms: [{ removeColumns: ["sex"] }, { oneHot: ["island"] }],
    normalizers: { body_mass_g: "minMax" },
  });
  await transform({ source, savePipeline: "pipeline.yaml", out: "predictions/pipeline.csv" });
  remove(source);
}

async function writeGraph(): Promise<void> {
  const graph = new Graph();
  const scaled = ops.multiply(graph.placeholder("x", ["batch"]), graph.variable("weight", 0.75));
  graph.name("y", ops.tanh(scaled));
  await graph.save("graph.zip");
  const x = [-1, 0.5, 2];
  writeJson("outcomes/graph.json", { x, y: graph.run("y", { x }).toArray() });
}

async function writeSeriesState(): Promise<void> {
  const series = await openSeries({ model: "models/sequences.zip" });
  series.push({ step: 1, value: 0.5 }, { step: 2, value: -1 });
  writeJson("series-state.json", series.getState());
  const row = { step: 3, value: 0.25 };
  writeJson("outcomes/series.json", { row, predictions: series.push(row).predictions });
}

function remove(...paths: string[]): void {
  for (const path of paths) {
    rmSync(path, { recursive: true, force: true });
  }
}
