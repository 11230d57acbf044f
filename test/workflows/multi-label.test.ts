import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { check, evaluate, train } from "../../src/index.js";
import { csv, linesOf, predictText, recordsOf, refusal, spread, workspace } from "./harness.js";
import { classFolders, predictRecords, writeTree } from "./pictures.js";
import { longTable, sampleSeries } from "./series.js";

const { path, write, trainOn } = workspace();

const task = "multiLabel";
const LEARN = "training={epochs: 30, batchSize: 16, optimizer: {adam: {learningRate: 0.02}}}";
const SMALL = "network.layers=[{dense: {units: 8, activation: relu}}]";
const inputsOf = (row) => [spread(row, 37), spread(row * row, 53)];
const answersOf = ([a, b]) => [a > 0.5, b > 0.5, a + b > 1.3];

function listed(count, labels, separator) {
  const cellOf = (inputs) => labels.filter((_, at) => answersOf(inputs)[at]).join(separator);
  const lines = linesOf(count, (row) => `${inputsOf(row)},"${cellOf(inputsOf(row))}"`);
  return csv("a,b,y", lines);
}

const checkOn = (text, set = []) => check({ source: write("d.csv", text), target: "y", task, set });

test("a column of lists and a column for each label learn the same model", async () => {
  const set = [LEARN, SMALL];
  const lists = listed(300, ["p", "q", "r"], "|");
  const cellsOf = (row) => [...inputsOf(row), ...answersOf(inputsOf(row)).map(Number)].join();
  const columns = csv("a,b,p,q,r", linesOf(300, cellsOf));
  const first = await trainOn(lists, { task, set });
  const target = ["p", "q", "r"];
  const second = await trainOn(columns, { task, target, set: [...set, "labelSeparator='|'"] });
  expect(second.target).toEqual(target);

  const { text } = await predictText(first.model, lists);
  expect(text).toMatch(/^prediction,probability\[p\],probability\[q\],probability\[r\]\n/);
  expect((await predictText(second.model, columns)).text).toBe(text);
  const byLists = await evaluate({ model: first.model, data: write("d.csv", lists) });
  const byColumns = await evaluate({ model: second.model, data: write("d.csv", columns) });
  expect(byColumns.metrics).toEqual(byLists.metrics);
  expect(byLists).toMatchObject({ rows: 300, classes: target, confusion: null });
  expect(byLists.metrics.subsetAccuracy).toBeGreaterThan(0.9);
});

test.each([
  [["1", "2", "10"], ",", []],
  [["big, red", "new", "old"], " ; ", []],
  [["a;b", "c", "d"], "/", ["labelSeparator=/"]],
])("the labels %j are read apart at %j", async (labels, separator, set) => {
  const { classes, rows } = await checkOn(listed(60, labels, separator), set);
  expect([classes, rows.rejected]).toEqual([labels, 0]);
});

test("without the task, lists of labels are classes, with a warning", async () => {
  const source = write("d.csv", listed(60, ["p", "q", "r"], ";").replaceAll('""', "none"));
  const codesFor = async (request) =>
    (await check({ source, target: "y", ...request })).warnings.map(({ code }) => code);
  expect(await codesFor({})).toContain("label-lists");
  expect(await codesFor({ task: "classification" })).not.toContain("label-lists");
});

test("a label of one row is trained on, and a new one makes a bad row", async () => {
  const rare = linesOf(10, (row) => `0.5,0.5,p;rare${row}\n`).join("");
  const set = ["training.epochs=1", SMALL, "data.split.test=0.5"];
  const { model, rows } = await trainOn(listed(40, ["p", "q", "r"], ";") + rare, { task, set });
  expect(rows.rejected).toBe(0);
  const data = write("d.csv", csv("a,b,y", ["0,0,p", "1,1,q;rare"]));
  const error = await refusal(evaluate({ model, data }));
  expect(error).toMatchObject({ code: "unknown-class", at: { line: 3, column: "y" } });
});

test("each label has its own threshold, requirement and place in a report", async () => {
  const text = listed(300, ["<b>", "q", "r"], ";");
  const set = ["training.epochs=2", SMALL, "threshold=f1", "labelThresholds={q: 0.01}"];
  const { model, decisions } = await trainOn(text, { task, set });
  expect(decisions[0].thresholds.map(({ rule }) => rule)).toEqual(["f1", 0.01, "f1"]);
  const page = path("report.html");
  const data = write("d.csv", text);
  const { perClass } = await evaluate({ model, data, report: [page] });
  expect(perClass[1].recall).toBe(1);
  expect(readFileSync(page, "utf8")).toContain("&#60;b&#62;");
});

test.each([
  ["labelThresholds.absent=0.5", "unknown-class"],
  ["network.layers=[{output: {loss: mse}}]", "wrong-loss"],
  ["network.layers=[{output: {classWeights: {p: 2}}}]", "dead-key"],
  ["positiveClass=p", "dead-key"],
])("%s is refused", async (setting, code) => {
  expect((await refusal(checkOn(listed(60, ["p", "q", "r"], ";"), [setting]))).code).toBe(code);
});

test("a column that is not a yes or a no is refused", async () => {
  const text = csv(
    "a,p,q",
    linesOf(40, (row) => `${row % 5},${row % 2},${["cat", "dog"][row % 2]}`),
  );
  const error = await refusal(trainOn(text, { task, target: ["p", "q"] }));
  expect(error.message).toContain('"q" holds "cat", "dog"');
});

test("lists of labels may be one of several targets", async () => {
  const set = ["training.epochs=1", SMALL, "perTarget.y={task: multiLabel, calibration: platt}"];
  const text = listed(200, ["p", "q", "r"], ";");
  const { model, metrics } = await trainOn(text, { target: ["y", "b"], set });
  expect(Object.keys(metrics)).toEqual(expect.arrayContaining(["y.microF1", "b.rmse"]));
  expect((await predictText(model, text)).text).toMatch(/^prediction\[y\],probability\[y\]\[p\],/);
});

test("images take their labels from folders", async () => {
  const files = await classFolders({ cat: 8, "cat;dog": 8, dog: 8 });
  const source = writeTree(path("images"), files);
  const set = ["image.size=8", LEARN];
  const { model } = await train({ source, task, set, out: path("model.zip") });
  const { records } = await predictRecords(model, source);
  const right = records.filter((row) => row.path.split("/").at(-2) === row.prediction);
  const { metrics } = await evaluate({ model, data: source });
  expect(metrics.subsetAccuracy).toBe(right.length / 24);
  expect(metrics.subsetAccuracy).toBeGreaterThan(0.8);
});

test.each([
  ["series", (series) => ["p", "p;q", "q"][series % 3]],
  ["step", (series, step) => ["p", "p;q", ";", ""][(series + step) % 4]],
])("sequences have labels for each %s", async (per, label) => {
  const text = longTable(sampleSeries(30, label));
  const data = {
    path: write("series.csv", text),
    sequence: { by: "id", orderBy: "t", labels: { per } },
  };
  const config = { task, data, target: "y", threshold: "f1", training: { epochs: 2 } };
  const source = write("config.json", JSON.stringify(config));
  const { model } = await train({ source, out: path("model.zip") });
  const predicted = recordsOf((await predictText(model, text, { keep: ["y"] })).text);
  const labelled = predicted.filter(({ y }) => y !== "");
  const right = labelled.filter(({ y, prediction }) => y === (prediction || ";"));
  const { rows, metrics } = await evaluate({ model, data: data.path });
  expect([rows, metrics.subsetAccuracy]).toEqual([labelled.length, right.length / rows]);
});
