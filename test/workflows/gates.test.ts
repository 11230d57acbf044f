import { existsSync, readFileSync } from "node:fs";
import { Readable } from "node:stream";
import { beforeAll, describe, expect, test } from "vitest";
import { check, evaluate, train } from "../../src/index.js";
import { loadModel } from "../../src/model/zip.js";
import {
  asClass,
  asPrice,
  COLUMNS,
  csv,
  linesOf,
  refusal,
  sampleLines,
  workspace,
} from "./harness.js";

const { path, write, trainOn } = workspace();
const lines = sampleLines(300, asClass);
const text = csv(COLUMNS, lines);
const data = write("data.csv", text);
const QUICK = [
  "training.epochs=30",
  "network.layers=[{dense: {units: 8, activation: tanh}}]",
  "training.optimizer={adam: {learningRate: 0.05}}",
];
const withCell = (line, column, cell) => line.split(",").with(column, cell).join(",");
let [good, poor] = [];

beforeAll(async () => {
  good = (await trainOn(text, { set: QUICK })).model;
  const blind = "transforms=[{removeColumns: [a, id]}]";
  poor = (await trainOn(text, { set: [...QUICK, blind] })).model;
});

test("every metric has an interval, which the seed alone decides", async () => {
  const result = await evaluate({ model: poor, data });
  for (const name of Object.keys(result.metrics)) {
    expect(result.intervals[name].low, name).toBeLessThan(result.intervals[name].high);
  }
  const { accuracy } = result.metrics;
  const margin = 1.96 * Math.sqrt((accuracy * (1 - accuracy)) / 300);
  expect(result.intervals.accuracy).toEqual({
    low: expect.closeTo(accuracy - margin, 1.7),
    high: expect.closeTo(accuracy + margin, 1.7),
  });
  expect(await evaluate({ model: poor, data, threads: 1 })).toEqual(result);
  expect((await evaluate({ model: poor, data, seed: 2 })).intervals).not.toEqual(result.intervals);
});

test("a slice equals the evaluation of its rows alone, and can be required", async () => {
  const require = [
    "accuracy[colour=red]>0",
    "recall[*][colour=*]>1",
    "f1[colour=teal]>=0",
    "low(auc)>0",
  ];
  const result = await evaluate({ model: poor, data, require });
  const [{ slices }] = result.slices;
  expect(slices.map(({ value }) => value)).toEqual(["blue", "green", "red"]);
  const reds = write(
    "red.csv",
    csv(
      COLUMNS,
      lines.filter((line) => line.includes("red")),
    ),
  );
  const alone = await evaluate({ model: poor, data: reds });
  for (const [name, value] of Object.entries(alone.metrics)) {
    expect(slices[2].metrics[name], name).toBeCloseTo(value, 10);
  }
  expect(result.requirements).toMatchObject([
    { value: alone.metrics.accuracy, passed: true },
    { passed: false, worst: expect.stringMatching(/^recall\[(yes|no)\]\[colour=\w+\]$/) },
    { value: null, passed: false },
    { value: result.intervals.auc.low, passed: true },
  ]);
  expect(result.requirements[1].value).toBeLessThanOrEqual(
    Math.min(...alone.perClass.map(({ recall }) => recall)),
  );
});

describe("a baseline", () => {
  test("fails only a model that is worse", async () => {
    const against = async (model, baseline, metric?) =>
      (await evaluate({ model, baseline, data, metric })).baseline;
    expect(await against(poor, good)).toMatchObject({
      metric: "accuracy",
      passed: false,
      level: 0.05,
    });
    expect(await against(poor, good, "logLoss")).toMatchObject({ verdict: "worse" });
    expect(await against(good, poor, "recall[no]")).toMatchObject({
      verdict: "better",
      passed: true,
    });
    expect(await against(good, good)).toMatchObject({ difference: 0, pValue: 1, passed: true });
  });

  test("is compared on the rows that both can score, from standard input too", async () => {
    const damaged = lines.map((line, row) => (row % 10 === 0 ? withCell(line, 1, "x") : line));
    const stdin = Readable.from([csv(COLUMNS, damaged)]);
    const models = { model: poor, baseline: good };
    const result = await evaluate({ ...models, data: "-", stdin, onBadRow: "skip" });
    const sound = write(
      "sound.csv",
      csv(
        COLUMNS,
        lines.filter((_, row) => row % 10 > 0),
      ),
    );
    const { baseline } = await evaluate({ ...models, data: sound });
    expect(result.baseline).toEqual({ ...baseline, unpaired: { model: 30, baseline: 0 } });
    expect(result.warnings.map(({ code }) => code)).toContain("unpaired-rows");
    const error = await refusal(
      evaluate({ ...models, data: write("x.csv", csv(COLUMNS, damaged)) }),
    );
    expect(error.message).toContain(`for the baseline ${good}`);
  });

  test("repeats no warning that the model gives too", async () => {
    const untold = lines.map((line, row) => (row === 0 ? line.replace(/[^,]*$/, "") : line));
    const data = write("untold.csv", csv(COLUMNS, untold));
    const { warnings } = await evaluate({ model: good, baseline: good, data });
    expect(warnings.filter(({ code }) => code === "rows-left-out")).toHaveLength(1);
  });

  test("must have the same job, and its flags need one", async () => {
    const { model: baseline } = await trainOn(csv(COLUMNS, sampleLines(60, asPrice)), {
      set: QUICK,
    });
    const codeOf = async (request) =>
      (await refusal(evaluate({ model: good, data, ...request }))).code;
    expect(await codeOf({ baseline })).toBe("wrong-baseline");
    expect(await codeOf({ baseline: poor, metric: "rmse" })).toBe("unknown-metric");
    expect(await codeOf({ baseline: poor, level: 5 })).toBe("bad-usage");
    expect(await codeOf({ metric: "auc" })).toBe("bad-usage");
  });
});

describe("drift", () => {
  test("is found in the columns that moved, and can be required", async () => {
    expect((await evaluate({ model: good, data })).drift.psi).toBeLessThan(0.05);
    const moved = lines.map((line, row) => withCell(withCell(line, 1, `${row / 100}`), 3, "teal"));
    const require = ["drift<0.2", "drift[b]<0.2"];
    const { drift, requirements } = await evaluate({
      model: good,
      data: write("moved.csv", csv(COLUMNS, moved)),
      require,
    });
    const drifted = drift.columns.filter((column) => column.drifted);
    expect(drifted.map(({ column }) => column)).toEqual(["colour", "a"]);
    expect(drifted[0].bins.at(-1)).toEqual({ label: "(other)", training: 0, current: 1 });
    expect(requirements).toMatchObject([
      { passed: false, worst: "drift[colour]" },
      { passed: true },
    ]);
    const error = await refusal(evaluate({ model: good, data, require: ["drift[color]<1"] }));
    expect(error.hint).toContain('"colour"');
  });

  test("is not claimed of a handful of rows", async () => {
    const { drift } = await evaluate({
      model: good,
      data: write("few.csv", csv(COLUMNS, lines.slice(0, 12))),
    });
    expect(drift.psi).toBeGreaterThan(0.2);
    expect(drift.columns.filter(({ drifted }) => drifted)).toEqual([]);
  });

  test("needs no training value in the zip", async () => {
    const { columns } = (await loadModel(good)).statistics;
    const values = lines.map((line) => Number(line.split(",")[1]));
    expect(columns.map(({ name }) => name)).toEqual(["a", "b", "colour", "y"]);
    expect(columns[0].cuts).toHaveLength(9);
    expect(columns[0].cuts.filter((cut) => values.includes(cut))).toEqual([]);
  });
});

describe("train", () => {
  const set = [...QUICK, "data.split.test=0.3"];

  test("saves the same model whether or not it meets its requirements", async () => {
    const gated = await trainOn(text, {
      set: [...set, "require=[accuracy>1]"],
      require: ["accuracy[colour=*]>0.5"],
    });
    expect(gated.requirements).toMatchObject([
      { expression: "accuracy>1", value: gated.metrics.accuracy, passed: false },
      { passed: true },
    ]);
    expect(readFileSync(gated.model)).toEqual(readFileSync((await trainOn(text, { set })).model));
  });

  test("slices its test rows as evaluate does", async () => {
    const require = ["logLoss[colour=green]<9"];
    const trained = await trainOn(text, { set: [...QUICK, `data.test.path=${data}`], require });
    const { slices, intervals } = await evaluate({ model: trained.model, data, require });
    expect(trained).toMatchObject({ slices, intervals });
  });

  test.each([
    ["acuracy>0.5", 0.2, "unknown-metric"],
    ["drift<0.2", 0.2, "uncheckable-requirement"],
    ["accuracy[color=red]>0", 0.2, "uncheckable-requirement"],
    ["accuracy>0.5", 0, "uncheckable-requirement"],
  ])(
    "refuses %s with a test share of %d before it starts, as check does",
    async (limit, share, code) => {
      const split = `{ test: ${share}, validation: 0 }`;
      const source = write(
        "gated.yaml",
        `data: { path: ${data}, split: ${split} }\ntarget: y\nrequire:\n  - ${limit}\n`,
      );
      const out = path("model.zip");
      expect(await refusal(train({ source, out }))).toMatchObject({ code, at: { line: 4 } });
      expect((await refusal(check({ source }))).code).toBe(code);
      expect(existsSync(out)).toBe(false);
    },
  );
});

describe("rows that belong together are resampled together", () => {
  test("groups, where the data has their column", async () => {
    const grouped = csv(
      COLUMNS,
      lines.map((line, row) => withCell(line, 0, `g${row % 50}`)),
    );
    const set = [
      ...QUICK,
      "data.split={test: 0.2, group: id}",
      "transforms=[{removeColumns: [id]}]",
    ];
    const { model, bootstrap } = await trainOn(grouped, { set });
    expect(bootstrap).toMatchObject({ unit: "group", units: 10 });
    const scoreOn = (rows) => evaluate({ model, data: "-", stdin: Readable.from([rows]) });
    expect((await scoreOn(grouped)).bootstrap).toMatchObject({ unit: "group", units: 50 });
    const without = await scoreOn(grouped.replace(/^\w+,/gm, ""));
    expect(without.bootstrap).toMatchObject({ unit: "row", units: 300 });
    expect(without.warnings.map(({ code }) => code)).toContain("no-group-column");
  });

  const steps = linesOf(240, (row) => {
    const value = Math.sin(row * 0.7).toFixed(3);
    return `s${Math.floor(row / 40)},${row % 40},${value},${row % 2 ? "odd" : "even"},${asClass(Number(value))}`;
  });
  const series = write("series.csv", csv("id,t,v,parity,y", steps));
  const modelOf = async (config) => {
    const source = write("series.json", JSON.stringify({ training: { epochs: 1 }, ...config }));
    return (await train({ source, out: path("model.zip") })).model;
  };

  test("the labelled steps of a series", async () => {
    const sequence = { by: "id", orderBy: "t", labels: { per: "step" } };
    const model = await modelOf({ data: { path: series, sequence }, target: "y" });
    const result = await evaluate({ model, data: series, baseline: model, slice: ["parity"] });
    expect(result.bootstrap).toMatchObject({ unit: "series", units: 6 });
    expect(result.slices[0].slices.map(({ rows }) => rows)).toEqual([120, 120]);
    expect(result.baseline).toMatchObject({ rows: 240, difference: 0 });
  });

  test("neighbouring forecasts, also of models with different windows", async () => {
    const data = { path: series, sequence: { by: "id", orderBy: "t" } };
    const config = { task: "forecast", data, target: "v", horizon: 2 };
    const [model, baseline] = [
      await modelOf({ ...config, window: 4 }),
      await modelOf({ ...config, window: 6 }),
    ];
    const result = await evaluate({ model, data: series, baseline, slice: ["id"] });
    expect(result.bootstrap).toMatchObject({ unit: "block", units: 36 });
    expect(result.slices[0].slices).toHaveLength(6);
    expect(result.baseline).toMatchObject({
      metric: "rmse",
      rows: 6 * 33 * 2,
      unpaired: { model: 6 * 2 * 2, baseline: 0 },
    });
    expect(result.baseline.baselineValue).toBeCloseTo(
      (await evaluate({ model: baseline, data: series })).metrics.rmse,
      10,
    );
  });
});
