import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { train, tune } from "../../src/index.js";
import { readEvents, readSummary } from "../../src/runs/reader.js";
import { bytesOf, COLUMNS, csv, refusal, workspace } from "../workflows/harness.js";
import { LINES, RATE, TABLE, tinyConfig, withoutTimes } from "./harness.js";

const { path, write } = workspace();
const data = write("data.csv", TABLE);
const configOf = (search) => write("config.json", tinyConfig(basename(data), search));
const tuneOn = (source, request) => tune({ source, out: path("best.zip"), threads: 1, ...request });

const space = { [RATE]: { log: [0.001, 0.3] }, "network.layers[0]": { repeat: [1, 3] } };
const source = configOf({ space, trials: 12, halving: { rounds: 2, factor: 4 } });
const folder = path("elsewhere");
mkdirSync(folder);
const runs = path("runs");
const reference = await tuneOn(source, { out: join(folder, "best.zip"), runs });

test("trials in parallel give the same trials and the same bytes", async () => {
  const parallel = await tuneOn(source, { parallel: 3, threads: 6 });
  expect(withoutTimes(parallel.trials)).toEqual(withoutTimes(reference.trials));
  expect(bytesOf(parallel.model)).toEqual(bytesOf(reference.model));
  expect(
    reference.trials
      .map(({ epochs }) => epochs)
      .sort()
      .join(""),
  ).toBe("111111111444");
});

test("the best config, in another folder, trains the model of the best trial", async () => {
  const again = await train({ source: reference.config, out: path("again.zip") });
  expect(bytesOf(again.model)).toEqual(bytesOf(reference.model));
  expect(again.metrics).toEqual(reference.metrics);
  const scores = reference.trials.filter(({ epochs }) => epochs === 4).map(({ score }) => score);
  expect(reference.best.score).toBe(Math.min(...scores));
  expect(readFileSync(reference.config, "utf8")).not.toContain("search");
});

test.each([
  ["the validation split", "{test: 0.25, validation: 0.2, time: t}", undefined, "validation"],
  ["a held-out part", "{test: 0.25, time: t}", undefined, "holdOut"],
  ["folds", "{test: 0.25, time: t}", 2, "folds"],
])("scored on %s, no trial depends on a test row", async (_, split, folds, scoredOn) => {
  async function withTestTargets(change) {
    const lines = LINES.map((line, row) => `${row},${row < 60 ? line : line + change}`);
    const file = write("timed.csv", csv(`t,${COLUMNS}`, lines));
    return tuneOn(configOf({ trials: 2, folds }), { data: file, set: [`data.split=${split}`] });
  }
  const [plain, changed] = [await withTestTargets(""), await withTestTargets("0")];
  expect(withoutTimes(changed.trials)).toEqual(withoutTimes(plain.trials));
  expect(changed.metrics.rmse).toBeGreaterThan(10 * plain.metrics.rmse);
  expect(plain.scoredOn).toBe(scoredOn);
});

test("rows that an interval is fitted on do not score it", async () => {
  const set = ["interval=0.5"];
  expect((await tuneOn(configOf({ trials: 1 }), { set })).scoredOn).toBe("holdOut");
});

test("a failed trial is recorded, and the search goes on", async () => {
  const rates = { [RATE]: { choice: [1e30, -1, 0.05] } };
  const result = await tuneOn(configOf({ space: rates, method: "grid" }));
  expect(result.trials.map(({ status }) => status)).toEqual(["failed", "failed", "finished"]);
  expect(result.trials[1].error.message).toContain("learningRate must be");
  expect(result.warnings[0].message).toContain("2 of 3 trials failed");
});

test("a resumed search runs only what is left, to the same end", async () => {
  const out = path("best.zip");
  const controller = new AbortController();
  const onTrial = ({ number }) => number === 8 && controller.abort(new Error("stop"));
  await expect(tuneOn(source, { out, onTrial, signal: controller.signal })).rejects.toThrow("stop");
  expect(existsSync(out)).toBe(false);

  const resumed = await tuneOn(source, { out, resume: true, parallel: 2 });
  expect(resumed.reused).toBe(7);
  expect(withoutTimes(resumed.trials)).toEqual(withoutTimes(reference.trials));
  expect(bytesOf(out)).toEqual(bytesOf(reference.model));

  const resume = (request) => tuneOn(source, { out, resume: true, ...request });
  expect((await resume({ trials: 13 })).reused).toBeGreaterThanOrEqual(14);
  expect((await refusal(resume({ seed: 2 }))).message).toContain("seed (was 1, is 2)");
  const other = write("other.csv", csv(COLUMNS, LINES.slice(1)));
  expect((await refusal(resume({ data: other }))).message).toContain("the data has changed");
  writeFileSync(`${out}.trials.json`, "{");
  expect((await refusal(resume())).code).toBe("damaged-checkpoint");
});

test("the run's record holds every trial", async () => {
  const summary = await readSummary(runs, 1);
  const objective = { metric: "rmse", goal: "minimize" };
  expect(summary).toMatchObject({ kind: "search", status: "finished", objective });
  const { events } = await readEvents(runs, 1, 0);
  const latest = new Map(events.map((event) => [event.number, event]));
  for (const { number, status, score, values } of reference.trials) {
    expect(latest.get(number)).toMatchObject({ status, score, values });
  }
});

test("the best config never replaces the config that was searched", async () => {
  const own = write("own.yaml", tinyConfig(data, {}));
  const error = await refusal(tuneOn(own, { out: own.replace(/yaml$/, "zip") }));
  expect(error.code).toBe("output-is-input");
});
