import { Readable } from "node:stream";
import { beforeAll, describe, expect, test } from "vitest";
import { evaluate } from "../../src/index.js";
import { view } from "../../src/ui/views/evaluate.js";
import { bytesOf, csv, linesOf, predictText, recordsOf, refusal, workspace } from "./harness.js";
import { noise } from "./noise.js";

const { path, write, trainOn } = workspace();

const HEADER = "id,a,b,colour,day,unrelated,y";
const COLUMNS = ["a", "b", "colour", "day", "unrelated"];
const TRAINING = ["training.epochs=60", "training.optimizer={adam: {learningRate: 0.02}}"];
const TRANSFORMS = `transforms=[{timeParts: {column: day, parts: [month, year]}}, {derive: {name: gap, expression: "a - b"}}]`;

function cellsOf(row) {
  const month = 1 + Math.floor(9 * noise(row, "month"));
  const colour = ["red", "green", "blue"][row % 3];
  const [a, b] = [noise(row, "a"), noise(row, "b")];
  const value = 8 * a - 4 * b + (colour === "red" ? 2 : 0) + month / 10;
  return { a, b, colour, month, value };
}

function table(count, label) {
  const line = (row) => {
    const { a, b, colour, month, value } = cellsOf(row);
    const day = `202${row % 2}-0${month}-15`;
    return [`r${row}`, a, b, colour, day, noise(row, "unrelated"), label(value)].join();
  };
  return csv(HEADER, linesOf(count, line));
}

const LABELS = {
  number: (value) => value,
  two: (value) => (value > 3 ? "yes" : "no"),
  three: (value) => ["low", "middle", "high"][(value > 2) + (value > 4)],
};

const models = {};

beforeAll(async () => {
  for (const [name, label] of Object.entries(LABELS)) {
    const layers = name === "number" ? "[]" : "[{dense: {units: 8, activation: tanh}}]";
    const set = [...TRAINING, TRANSFORMS, `network.layers=${layers}`];
    models[name] = (await trainOn(table(400, label), { set })).model;
  }
});

const explain = async (model, text, request = {}) =>
  (await predictText(model, text, { explain: true, ...request })).text;

const totalOf = (record, target = "") =>
  Object.entries(record)
    .filter(([name]) => name.startsWith(`contribution${target}`))
    .reduce((sum, [, value]) => sum + Number(value), Number(record[`baseline${target}`]));

describe("predict --explain", () => {
  test.each(Object.keys(LABELS))("adds up to the unchanged prediction: %s", async (name) => {
    const text = table(20, LABELS[name]);
    const records = recordsOf(await explain(models[name], text));
    expect(records).toMatchObject(recordsOf((await predictText(models[name], text)).text));
    expect(Object.keys(records[0]).slice(-7)).toEqual([
      "explained",
      "baseline",
      ...COLUMNS.map((column) => `contribution[${column}]`),
    ]);
    for (const record of records) {
      const expected = {
        number: "prediction",
        two: "probability[yes]",
        three: `probability[${record.prediction}]`,
      };
      expect(record.explained).toBe(expected[name]);
      expect(totalOf(record)).toBeCloseTo(Number(record[record.explained]), 6);
    }
  });

  test("a linear model's are its slopes times the distances from the means", async () => {
    const records = recordsOf(await explain(models.number, table(30, LABELS.number)));
    for (const [row, record] of records.entries()) {
      const { a, b, colour, month } = cellsOf(row);
      const expected = {
        a: 8 * (a - 0.5),
        b: -4 * (b - 0.5),
        colour: 2 * ((colour === "red") - 1 / 3),
        day: (month - 5) / 10,
        unrelated: 0,
      };
      for (const column of COLUMNS) {
        expect(Math.abs(record[`contribution[${column}]`] - expected[column])).toBeLessThan(0.2);
      }
    }
  });

  test("a row's are the same alone, among others, on other threads and as JSON Lines", async () => {
    const text = table(40, LABELS.three);
    const among = await explain(models.three, text, { threads: 3, format: "jsonl" });
    const alone = await explain(models.three, csv(HEADER, [text.split("\n")[38]]), { threads: 1 });
    const json = JSON.parse(among.split("\n")[37]);
    for (const column of COLUMNS) {
      const name = `contribution[${column}]`;
      expect(json[name]).toBe(Number(recordsOf(alone)[0][name]));
    }
  });

  test("gaps and unseen categories are explained, and a skipped row shifts nothing", async () => {
    const lines = ["x,oops,1,red,2020-01-15,0,no", "z,,0.5,teal,,0.1,no"];
    const request = { onBadRow: "skip", keep: ["id"] };
    const records = recordsOf(await explain(models.two, csv(HEADER, lines), request));
    expect(records.map(({ id }) => id)).toEqual(["z"]);
    expect(totalOf(records[0])).toBeCloseTo(Number(records[0]["probability[yes]"]), 6);
  });

  test("each of several targets has its own", async () => {
    const text = table(100, LABELS.two);
    const { model } = await trainOn(text, { target: ["y", "a"], set: ["training.epochs=2"] });
    for (const record of recordsOf(await explain(model, table(3, LABELS.two)))) {
      expect(totalOf(record, "[y]")).toBeCloseTo(Number(record["probability[y][yes]"]), 6);
      expect(totalOf(record, "[a]")).toBeCloseTo(Number(record["prediction[a]"]), 6);
    }
  });

  test("calibrated probabilities and labels add up too", async () => {
    const text = table(200, (value) => (value > 3 ? "big;any" : "any;small"));
    const set = ["training.epochs=2", "calibration=temperature", "data.split.validation=0.3"];
    const { model } = await trainOn(text, { task: "multiLabel", set: set.slice(0, 1) });
    const calibrated = await trainOn(text, { task: "classification", set });
    for (const one of [model, calibrated.model]) {
      const [record] = recordsOf(await explain(one, table(1, LABELS.two)));
      expect(record.explained).toMatch(/^probability/);
      expect(totalOf(record)).toBeCloseTo(Number(record[record.explained]), 6);
    }
  });

  test("rare text stays out of the zip", async () => {
    const set = ["training.epochs=1", "transforms=[{hash: {columns: [id], buckets: 4}}]"];
    const { model } = await trainOn(table(100, LABELS.two).replaceAll("\nr", "\nperson"), { set });
    expect(bytesOf(model).includes("person")).toBe(false);
    const [record] = recordsOf(await explain(model, table(1, LABELS.two)));
    expect(totalOf(record)).toBeCloseTo(Number(record["probability[yes]"]), 6);
  });

  test("refuses an older model, and --layer", async () => {
    const older = "test/fixtures/models/version-1-regression.zip";
    expect((await refusal(explain(older, ""))).code).toBe("older-model");
    const error = await refusal(explain(models.two, "", { layer: "dense1" }));
    expect(error.message).toContain("--explain and --layer");
    const withNearest = await refusal(explain(models.two, "", { nearest: 1 }));
    expect(withNearest.message).toContain("--explain and --nearest");
  });
});

describe("evaluate --importance", () => {
  const importanceOf = async (name, count, request = {}) => {
    const stdin = Readable.from([table(count, LABELS[name])]);
    return evaluate({ model: models[name], data: "-", stdin, importance: true, ...request });
  };

  test("shuffling a linear term adds twice its variance to the squared error", async () => {
    const { importance, rows } = await importanceOf("number", 11_000, { importanceMetric: "mse" });
    expect(rows).toBe(11_000);
    expect(importance).toMatchObject({ metric: "mse", rows: 10_000, repeats: 5, seed: 0 });
    const variances = { a: 64 / 12, b: 16 / 12, colour: 8 / 9, day: 80 / 1200, unrelated: 0 };
    expect(importance.columns.map(({ column }) => column)).toEqual(Object.keys(variances));
    for (const { column, mean } of importance.columns) {
      const expected = 2 * variances[column];
      expect(Math.abs(mean - expected)).toBeLessThan(0.03 + 0.05 * expected);
    }
  });

  test("a fall in accuracy counts as worse, and the seed fixes the shuffles", async () => {
    const request = { importanceMetric: "accuracy", importanceRepeats: 3 };
    const result = await importanceOf("two", 300, request);
    const { score, columns } = result.importance;
    expect(score).toBe(result.metrics.accuracy);
    expect(columns[0].column).toBe("a");
    expect(columns[0].mean).toBeGreaterThan(0.2);
    expect(columns[0].deviation).toBeGreaterThan(0);
    const again = await importanceOf("two", 300, { ...request, threads: 3 });
    expect(again.importance).toEqual(result.importance);
    const other = await importanceOf("two", 300, { ...request, importanceSeed: 1 });
    expect(other.importance.columns).not.toEqual(columns);
    expect(view(result).map(({ title }) => title)).toContain("Importance");
  });

  test("is in the page and in the Markdown", async () => {
    const report = [path("report.html"), path("report.md")];
    await importanceOf("two", 50, { report });
    for (const file of report) {
      expect(String(bytesOf(file))).toMatch(/Importance.*5 shuffles of 50 rows.*colour/s);
    }
  });

  test.each([
    [{ importanceMetric: "acuracy" }, 50, "unknown-metric"],
    [{ importanceRepeats: 0 }, 50, "bad-usage"],
    [{ importanceMetric: "auc" }, 1, "undefined-metric"],
  ])("refuses %o", async (request, count, code) => {
    expect((await refusal(importanceOf("two", count, request))).code).toBe(code);
  });
});

test("an autoencoder refuses both", async () => {
  const text = table(60, LABELS.number);
  const request = { target: undefined, task: "autoencoder", set: ["training.epochs=1"] };
  const { model } = await trainOn(text, request);
  const data = write("data.csv", text);
  for (const work of [
    () => explain(model, text),
    () => evaluate({ model, data, importance: true }),
  ]) {
    expect((await refusal(work())).message).toContain("needs a model that predicts a target");
  }
});
