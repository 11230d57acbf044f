import { describe, expect, test } from "vitest";
import { check, evaluate, inspect, train } from "../../src/index.js";
import { loadModel, saveModel } from "../../src/model/zip.js";
import { view as checkView } from "../../src/ui/views/check.js";
import { view as inspectView } from "../../src/ui/views/inspect.js";
import { csv, linesOf, predictText, recordsOf, refusal, spread, workspace } from "./harness.js";
import { classFolders, predictRecords, writeTree } from "./pictures.js";
import { LABELS, longTable, sampleSeries } from "./series.js";

const { path, write, trainOn } = workspace();

const noise = (row) => Math.abs(Math.sin(row * 12.9898) * 43758.5453) % 1;
const tableOf = (count, label, first = 0) =>
  csv(
    "x,y",
    linesOf(count, (index) => {
      const x = spread(first + index, 37);
      return `${x},${label(x, noise(first + index))}`;
    }),
  );
const rarely = (x, luck) => (luck < x * x * 0.6 ? "yes" : "no");
const noisily = (x, luck) => 1000 + 50 * x + 20 * luck;
const QUICK = ["training={epochs: 8, batchSize: 32}", "network.layers=[{dense: {units: 4}}]"];
const trainWith = (text, ...set) => trainOn(text, { set: [...QUICK, ...set] });
const predictions = async (model, text) =>
  recordsOf((await predictText(model, text, { keep: ["y"] })).text);
const shareOf = (rows, holds) => rows.filter(holds).length / rows.length;
const isCovered = ({ lower, y, upper }) => Number(lower) <= Number(y) && Number(y) <= Number(upper);

test("calibration undoes class weights, and changes no weight", async () => {
  const data = write("later.csv", tableOf(2000, rarely, 5000));
  const weighted = [
    "network.layers=[{output: {classWeights: {yes: 8}}}]",
    "data.split.validation=0.5",
  ];
  const plain = await trainWith(tableOf(2000, rarely), ...weighted);
  const platt = await trainWith(tableOf(2000, rarely), ...weighted, "calibration=platt");
  expect(platt.weightsSha256).toBe(plain.weightsSha256);
  expect((await evaluate({ model: plain.model, data })).metrics.ece).toBeGreaterThan(0.2);
  expect((await evaluate({ model: platt.model, data })).metrics.ece).toBeLessThan(0.05);
});

test("a threshold meets its goal on the validation split, and is shown", async () => {
  const text = tableOf(600, rarely);
  const set = [...QUICK, "calibration=temperature", "threshold={recall: 0.9}"];
  const checked = await check({ source: write("d.csv", text), target: "y", set });
  expect(checked.rows.validation).toBe(90);
  expect(JSON.stringify(checkView(checked))).toContain("for a recall of 0.9");

  const trained = await trainOn(text, { set });
  expect(trained.metrics.recall).toBeGreaterThanOrEqual(0.9);
  const inspected = await inspect({ model: trained.model });
  expect(inspected.decisions).toEqual(trained.decisions);
  expect(JSON.stringify(inspectView(inspected))).toMatch(/from 0\.\d+, for a recall of 0\.9/);
  const [{ value }] = inspected.decisions[0].thresholds;
  for (const row of await predictions(trained.model, text)) {
    expect(row.prediction).toBe(Math.fround(row["probability[yes]"]) >= value ? "yes" : "no");
  }
});

test("a fixed threshold holds out no rows, and --from may change it", async () => {
  const text = tableOf(100, rarely);
  const first = await trainWith(text, "threshold=0.2");
  expect(first.rows.validation).toBe(0);
  const goOn = async (...set) =>
    (await trainOn(text, { from: first.model, set })).decisions[0].thresholds[0].value;
  expect([await goOn(), await goOn("threshold=0.4")]).toEqual([0.2, 0.4]);
});

test("--from may change the decision of one of several targets", async () => {
  const text = csv(
    "x,z,y",
    linesOf(100, (row) => `${row % 7},${noise(row)},${row % 2}`),
  );
  const own = "perTarget={y: {threshold: 0.2}, z: {interval: 0.5}}";
  const first = await trainOn(text, { target: ["y", "z"], set: [...QUICK, own] });
  const set = ["perTarget.z.interval=0.8"];
  const { decisions } = await trainOn(text, { target: undefined, from: first.model, set });
  expect(decisions).toMatchObject([{ thresholds: [{ value: 0.2 }] }, { interval: { level: 0.8 } }]);
});

test("intervals cover new rows about as often as asked", async () => {
  const { model } = await trainWith(
    tableOf(2000, noisily),
    "interval=0.8",
    "data.split.validation=0.5",
  );
  const later = tableOf(2000, noisily, 5000);
  const rows = await predictions(model, later);
  expect(Object.keys(rows[0])).toEqual(["y", "prediction", "lower", "upper"]);
  const { metrics } = await evaluate({ model, data: write("later.csv", later) });
  expect(metrics.coverage).toBe(shareOf(rows, isCovered));
  expect(Math.abs(metrics.coverage - 0.8)).toBeLessThan(0.04);
});

test.each([
  [rarely, ["calibration=platt", "data.split.validation=0"], "too-few-validation-rows"],
  [noisily, ["interval=0.99"], "too-few-validation-rows"],
  [noisily, ["threshold=f1"], "dead-key"],
  [rarely, ["interval=0.9"], "dead-key"],
  [(x) => `c${Math.floor(x * 3)}`, ["threshold=f1"], "dead-key"],
  [rarely, ["threshold={precision: 0.9, recall: 0.9}"], "bad-config-value"],
  [rarely, ["threshold=1.5"], "bad-config-value"],
])("case %# is refused, naming the flag", async (label, set, code) => {
  const error = await refusal(trainWith(tableOf(100, label), ...set));
  expect([error.code, error.at.file]).toEqual([code, `--set ${set[0]}`]);
});

test("a zip whose decision is absent, does not fit or is newer is refused", async () => {
  const saved = await loadModel((await trainWith(tableOf(100, rarely), "threshold=0.3")).model);
  const codeFor = async (decision) => {
    const { file } = await saveModel(path("edited.zip"), { ...saved, decision });
    return (await refusal(inspect({ model: file }))).code;
  };
  expect(await codeFor(undefined)).toBe("damaged-model");
  expect(await codeFor({ version: 1, targets: [{ margin: 1 }] })).toBe("damaged-model");
  expect(await codeFor({ version: 2 })).toBe("newer-model");
});

describe("other kinds of data", () => {
  test("images", async () => {
    const source = writeTree(path("images"), await classFolders({ ant: 12, bee: 12 }, 5));
    const set = [
      "image.size=8",
      "training.epochs=1",
      "calibration=isotonic",
      "threshold={recall: 1}",
    ];
    const { model, metrics, decisions } = await train({ source, set, out: path("model.zip") });
    expect(metrics.recall).toBe(1);
    const { records } = await predictRecords(model, source);
    const reaching = (row) =>
      Math.fround(row["probability[bee]"]) >= decisions[0].thresholds[0].value;
    expect(records.map((row) => row.prediction === "bee")).toEqual(records.map(reaching));
    expect((await evaluate({ model, data: source })).metrics.accuracy).toBe(
      shareOf(records, (row) => row.path.includes(`${row.prediction}/`)),
    );
  });

  test("series with a number at most steps", async () => {
    const text = longTable(sampleSeries(60, LABELS.numberPerStep));
    const data = {
      path: write("series.csv", text),
      sequence: { by: "id", orderBy: "t", labels: { per: "step" } },
    };
    const config = { data, target: "y", interval: 0.7, training: { epochs: 1 } };
    const source = write("config.json", JSON.stringify(config));
    const { model, metrics, evaluation } = await train({ source, out: path("model.zip") });
    expect(metrics.coverage).toBe(Math.ceil(0.7 * (evaluation.rows + 1)) / evaluation.rows);
    const labelled = (await predictions(model, text)).filter(({ y }) => y !== "");
    const evaluated = await evaluate({ model, data: data.path });
    expect(evaluated.metrics.coverage).toBe(shareOf(labelled, isCovered));
  });
});
