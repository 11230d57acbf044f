import { readFileSync } from "node:fs";
import { Readable } from "node:stream";
import { expect, test } from "vitest";
import { splitRows } from "../../src/data/splits/index.js";
import { evaluate, train } from "../../src/index.js";
import { formatNumber } from "../../src/reports/numbers.js";
import { packagePath } from "../../src/support/package-root.js";
import {
  asClass,
  asPrice,
  bytesOf,
  COLUMNS,
  csv,
  refusal,
  sampleLines,
  workspace,
} from "./harness.js";

const { path, write, trainOn } = workspace();
const SMALL = [
  "training={epochs: 3, batchSize: 16}",
  "network.layers=[{dense: {units: 4}}]",
  "transforms=[{removeColumns: [id]}]",
];
const lines = sampleLines(90, asPrice);
const table = csv(COLUMNS, lines);

test("a fold's metrics are those of a model that was given only the other rows", async () => {
  const set = [...SMALL, "data.split.test=0.2"];
  const { crossValidation } = await trainOn(table, { set, folds: 3 });
  const errors = [];
  for (const index of [0, 1, 2]) {
    const split = { rowCount: 90, test: 0.2, validation: 0, seed: 1 };
    const parts = splitRows({ ...split, scoreOn: { index, count: 3 } });
    const fileOf = (rows) =>
      csv(
        COLUMNS,
        Array.from(rows, (row) => lines[row]),
      );
    const { model } = await trainOn(fileOf(parts.train), { set: SMALL });
    const { metrics } = await evaluate({ model, data: write("fold.csv", fileOf(parts.test)) });
    expect(crossValidation.folds[index].metrics).toEqual(metrics);
    errors.push(metrics.rmse);
  }
  const mean = (errors[0] + errors[1] + errors[2]) / 3;
  expect(crossValidation.mean.rmse).toBeCloseTo(mean, 6);
  const deviation = Math.hypot(...errors.map((error) => error - mean)) / Math.SQRT2;
  expect(crossValidation.deviation.rmse).toBeCloseTo(deviation, 6);
});

test("reports show the folds beside the saved model", async () => {
  const report = [path("folds.md"), path("folds.html")];
  const set = [...SMALL, "data.split.test=0.2"];
  const { crossValidation } = await trainOn(table, { set, folds: 2, report });
  const { mean, deviation, folds } = crossValidation;
  const figures = [mean, deviation, folds[0].metrics, folds[1].metrics].map(({ rmse }) =>
    formatNumber(rmse),
  );
  const [markdown, page] = report.map((file) => readFileSync(file, "utf8"));
  expect(markdown).toContain(`| \`rmse\` | ${figures.join(" | ")} |`);
  expect(page).toContain("Cross-validation in 2 folds");
  expect(figures.filter((figure) => !page.includes(figure))).toEqual([]);
});

test("the model is the one that train gives without folds, from standard input too", async () => {
  const set = [...SMALL, `data.test.path=${write("test.csv", table)}`];
  const plain = await trainOn(table, { set });
  const stdin = Readable.from([table]);
  const folded = await train({
    source: "-",
    stdin,
    target: "y",
    set,
    folds: 2,
    out: path("m.zip"),
  });
  expect(bytesOf(folded.model)).toEqual(bytesOf(plain.model));
  expect(folded.crossValidation.folds.map(({ rows }) => rows.scored)).toEqual([45, 45]);
  expect(plain.crossValidation).toBeNull();
});

test("a group needs no held-out share when it cuts the folds", async () => {
  const data = csv(COLUMNS, sampleLines(90, asClass));
  const set = [...SMALL, "data.split.group=colour"];
  const { crossValidation, rows } = await trainOn(data, { set, folds: 3 });
  expect(crossValidation.folds.map((fold) => fold.rows.scored)).toEqual([30, 30, 30]);
  expect(rows.train).toBe(90);
  expect((await refusal(trainOn(data, { set }))).code).toBe("dead-key");
  expect((await refusal(trainOn(data, { set, folds: 4 }))).code).toBe("too-many-folds");
});

test.each(["shapes", "signals", "sentences", "penguin-anomalies"])(
  "the folds of configs/%s.yaml score each example but the test split's once",
  async (name) => {
    const source = packagePath("configs", `${name}.yaml`);
    const request = { source, set: ["training.epochs=1"], threads: 1, out: path("m.zip") };
    const { crossValidation, rows } = await train({ ...request, folds: 2 });
    const [first, second] = crossValidation.folds;
    expect(first.rows.scored + second.rows.scored).toBe(rows.read - rows.rejected - rows.test);
    expect(first.metrics).not.toEqual(second.metrics);
  },
);

test("a forecast's folds move forward in time, and end where the test period begins", async () => {
  const source = packagePath("configs", "weather.yaml");
  const request = { source, set: ["training.epochs=1"], threads: 1, out: path("m.zip") };
  const { crossValidation, rows } = await train({ ...request, folds: 2 });
  const [first, second] = crossValidation.folds.map((fold) => fold.rows);
  expect(second.train + second.validation).toBe(first.train + first.validation + first.scored);
  expect(second.train + second.validation + second.scored).toBe(rows.train + rows.validation);
});

test("folds of a finished model are refused, and so is a single fold", async () => {
  const { model } = await trainOn(table, { set: SMALL });
  expect((await refusal(trainOn(table, { from: model, folds: 2 }))).message).toContain("--from");
  expect((await refusal(trainOn(table, { folds: 1 }))).hint).toContain("at least 2");
});
