import { appendFileSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readEvents } from "../../src/runs/reader.js";
import { TrainingRecorder } from "../../src/runs/training-recorder.js";
import { RunWriter } from "../../src/runs/writer.js";
import { renderPlain } from "../../src/ui/plain-report.js";
import { view as runView } from "../../src/ui/views/run.js";
import { view as comparisonView } from "../../src/ui/views/run-comparison.js";
import { view as listView } from "../../src/ui/views/run-list.js";
import { compareRuns, listRuns, showRun } from "../../src/workflows/runs.js";
import {
  asClass,
  bytesOf,
  COLUMNS,
  csv,
  refusal,
  sampleLines,
  workspace,
} from "../workflows/harness.js";

const { path, write, trainOn } = workspace();
const DATA = csv(COLUMNS, sampleLines(120, asClass));
const SET = [
  "training.epochs=4",
  "data.split.validation=0.25",
  "network.layers=[{dense: {name: hidden, units: 4}}, {dropout: {rate: 0.2}}]",
];

const train = (request, ...set) => trainOn(DATA, { set: [...SET, ...set], ...request });
const valuesOf = (points) => points.map(({ value }) => value);

describe("a training run", () => {
  test("reads back as it ended, and its model is that of an unrecorded one", async () => {
    const runs = path("runs");
    const [result, unrecorded] = [await train({ runs, watched: true }), await train({})];
    expect([result.run, unrecorded.run]).toEqual([1, null]);
    expect(bytesOf(result.model)).toEqual(bytesOf(unrecorded.model));

    const shown = await showRun({ runs, id: "last" });
    const { model, weightsSha256, metrics, history } = result;
    expect(shown.run).toMatchObject({ status: "finished", model, weightsSha256, metrics });
    expect(valuesOf(shown.series["loss/training"])).toEqual(history.map(({ loss }) => loss));
    expect(valuesOf(shown.series["loss/validation"])).toEqual(
      history.map(({ validationLoss }) => validationLoss),
    );
    const kept = result.bestEpoch ?? result.epochs;
    const scored = shown.series["auc/validation"];
    expect(scored.map(({ epoch }) => epoch)).toEqual(expect.arrayContaining([1, kept]));
    expect(scored.find(({ epoch }) => epoch === kept).value).toBe(metrics.auc);
    expect(shown.series["updateRatio/hidden.weight"].at(-1).step).toBe(result.steps);
    expect(renderPlain(runView(shown))).toMatch(/hidden +dense +-?\d/);
  });

  test("keeps the error that ended it", async () => {
    const runs = path("runs");
    const error = await refusal(train({ runs }, "training.optimizer={sgd: {learningRate: 1e30}}"));
    const { run } = await showRun({ runs, id: "1" });
    expect(run).toMatchObject({ status: "failed", error: { message: error.message } });
  });

  test("that is interrupted and resumed gives two records", async () => {
    const [runs, out, stopper] = [path("runs"), path("model.zip"), new AbortController()];
    const onEpochEnd = ({ epoch }) => epoch === 2 && stopper.abort(new Error("stop"));
    await expect(train({ runs, out, signal: stopper.signal, onEpochEnd })).rejects.toThrow("stop");
    const { resumedAtStep } = await train({ runs, out, resume: true });
    expect((await listRuns({ runs })).runs).toMatchObject([
      { id: 2, status: "finished", resumedAtStep, progress: { done: 4 } },
      { id: 1, status: "interrupted", progress: { done: 2, of: 4 } },
    ]);
  });

  test("with a refused config leaves no record", async () => {
    const runs = path("runs");
    await refusal(train({ runs }, "training.epohcs=1"));
    expect((await listRuns({ runs })).total).toBe(0);
  });

  test("warns and goes on if its folder cannot be made", async () => {
    const result = await train({ runs: join(write("file", ""), "runs") });
    expect(result).toMatchObject({ run: null, epochs: 4 });
    expect(result.warnings.at(-1).code).toBe("run-not-recorded");
  });

  test("warns and goes on if its folder is deleted meanwhile", async () => {
    const runs = path("runs");
    const onEpochEnd = () => rmSync(runs, { recursive: true, force: true });
    const { warnings } = await train({ runs, onEpochEnd });
    expect(warnings.at(-1).message).toContain("the rest of this run is not recorded");
  });

  test("of very many epochs keeps few of them, and the last", async () => {
    const runs = path("runs");
    const writer = new RunWriter(runs, { kind: "train", name: "long" });
    const recorder = new TrainingRecorder(writer, false);
    const epochs = 50_001;
    const history = Array.from({ length: epochs }, (_, index) => ({ epoch: index + 1, loss: 1 }));
    const pace = { seconds: 10, samplesPerSecond: 1, loss: 1 };
    recorder.onProgress({ epoch: epochs, epochs, step: epochs, steps: epochs, history, ...pace });
    recorder.end();
    writer.finish();
    const points = (await showRun({ runs, id: "1" })).series["loss/training"];
    expect(points.length).toBeLessThan(5000);
    expect(points.at(-1)).toMatchObject({ epoch: epochs, seconds: 10 });
  });
});

test("a comparison names the keys that differ", async () => {
  const runs = path("runs");
  const source = write("data.csv", DATA);
  await train({ runs, source });
  await train({ runs, source, seed: 7 }, "network.layers[0].dense.units=5");
  const comparison = await compareRuns({ runs, ids: ["1", "last"] });
  expect(comparison.differences).toEqual([
    { key: "seed", values: [expect.any(Number), 7] },
    { key: "network.layers[0].dense.units", values: [4, 5] },
  ]);
  expect(renderPlain(comparisonView(comparison))).toMatch(/dense\.units +4 +5/);
  expect((await refusal(compareRuns({ runs, ids: ["1"] }))).code).toBe("bad-usage");
  for (const id of ["3", "../runs/1"]) {
    expect((await refusal(showRun({ runs, id }))).code).toBe("unknown-run");
  }
});

describe("a reader", () => {
  function recorded(count, facts = {}) {
    const runs = path("runs");
    const writers = Array.from(
      { length: count },
      () => new RunWriter(runs, { kind: "train", name: "a\u001b[2J", ...facts }),
    );
    for (const writer of writers) {
      writer.values({ step: 1, epoch: 1, seconds: 1 }, { meanReturn: 9, epsilon: Number.NaN });
      writer.finish();
    }
    const change = (id, changes) => {
      const file = join(runs, id, "run.json");
      const summary = JSON.parse(readFileSync(file, "utf8"));
      writeFileSync(file, JSON.stringify({ ...summary, ...changes }));
    };
    return { runs, change };
  }

  test("leaves out damaged and newer runs, and says so", async () => {
    const { runs, change } = recorded(3);
    writeFileSync(join(runs, "1", "run.json"), '{"format": 1, "na');
    change("2", { format: 2 });
    const list = await listRuns({ runs });
    expect(list.runs.map(({ id }) => id)).toEqual([3]);
    expect(list.warnings.map(({ code }) => code)).toEqual(["newer-run", "damaged-run"]);
    expect(renderPlain(listView(list))).toContain("a\\u001b[2J");
  });

  test("trusts another machine's run until it falls silent", async () => {
    const { runs, change } = recorded(2);
    const elsewhere = { status: "running", process: { host: "elsewhere", pid: 2 ** 30 } };
    change("1", { ...elsewhere, updatedAt: "2020-01-01T00:00:00.000Z" });
    change("2", elsewhere);
    const statuses = (await listRuns({ runs })).runs.map(({ status }) => status);
    expect(statuses).toEqual(["running", "killed"]);
  });

  test("waits for the rest of a line, and counts a damaged one", async () => {
    const { runs } = recorded(1);
    const file = join(runs, "1", "events.jsonl");
    const line = Buffer.from('{"type":"config","config":{"name":"猫"}}\n');
    appendFileSync(file, line.subarray(0, -6));
    const first = await readEvents(runs, 1);
    expect(first.events.map(({ values }) => values)).toEqual([{ meanReturn: 9 }]);
    appendFileSync(file, Buffer.concat([line.subarray(-6), Buffer.from("oops\n")]));
    expect(await readEvents(runs, 1, first.next)).toMatchObject({
      events: [{ config: { name: "猫" } }],
      damagedLines: 1,
    });
  });

  test("ranks a search's trials by their latest state", async () => {
    const runs = path("runs");
    const objective = { metric: "auc", goal: "maximize" };
    const writer = new RunWriter(runs, { kind: "search", name: "s", objective });
    const states = [
      [1, "running", null],
      [2, "failed", null],
      [3, "pruned", 0.95],
      [4, "finished", 0.8],
      [1, "finished", 0.9],
    ];
    for (const [number, status, score] of states) {
      writer.trial({ number, status, score, values: { rate: number / 10 } });
    }
    writer.finish();
    const shown = await showRun({ runs, id: "1" });
    expect(shown.trials.map(({ number }) => number)).toEqual([1, 4, 3, 2]);
    expect(renderPlain(runView(shown))).toMatch(/1 +finished +0\.9000 +0\.1/);
  });
});
