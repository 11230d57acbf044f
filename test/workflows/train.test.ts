import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { Readable } from "node:stream";
import { describe, expect, test } from "vitest";
import { check, DivergenceError, inspect, train } from "../../src/index.js";
import { loadModel } from "../../src/model/zip.js";
import {
  asClass,
  asPrice,
  bytesOf,
  COLUMNS,
  csv,
  linesOf,
  predictText,
  recordsOf,
  refusal,
  sampleLines,
  spread,
  workspace,
} from "./harness.js";

const { folder, path, write, trainOn } = workspace();
const sample = csv(COLUMNS, sampleLines(300, asClass));
const prices = csv(COLUMNS, sampleLines(300, asPrice));
const briefly = { set: ["training.epochs=2"] };

describe("with only data and a target", () => {
  test("learns classes, stops early and holds out no test rows", async () => {
    const result = await trainOn(sample);
    expect(result).toMatchObject({
      task: "classification",
      taskReason: '"y" holds two values',
      rows: { read: 300, rejected: 0, train: 255, validation: 45, test: 0 },
      evaluation: { split: "validation", rows: 45 },
    });
    expect(result.bestEpoch).not.toBeNull();
    expect(result.metrics.accuracy).toBeGreaterThan(0.85);
    expect(result.warnings.map(({ code }) => code)).toEqual(["identifier-column"]);
  });

  test("learns a large target and reports it in its own units", async () => {
    const { task, model, metrics } = await trainOn(prices);
    expect(task).toBe("regression");
    expect(metrics.r2).toBeGreaterThan(0.95);
    expect(metrics.mae).toBeGreaterThan(100);
    const { text } = await predictText(model, "a,b,colour\n0.6,0.5,blue\n");
    expect(Math.abs(recordsOf(text)[0].prediction - 500_000)).toBeLessThan(40_000);
  });

  test("learns from all of a tiny table", async () => {
    const result = await trainOn("x,y\n1,a\n2,a\n8,b\n9,b\n");
    expect(result).toMatchObject({ rows: { train: 4, validation: 0 }, metrics: null });
  });
});

test("training settings of the user's own bring no validation split unless they need one", async () => {
  const plain = await trainOn(sample, briefly);
  expect(plain).toMatchObject({ epochs: 2, bestEpoch: null, rows: { train: 300 }, metrics: null });
  const stopping = await trainOn(sample, { set: ["training.earlyStopping.patience=1"] });
  expect(stopping.rows.validation).toBe(45);
});

describe("labels", () => {
  test.each([
    ["FALSE", "TRUE"],
    ["0", "1"],
    ["ham", "spam"],
    ["2", "10"],
  ])("%s and %s keep their spelling, and the last is positive", async (first, last) => {
    // The last class comes first in the file, and is the commoner.
    const lines = linesOf(60, (row) => (row < 40 ? `${row + 50},${last}` : `${row - 40},${first}`));
    const { model, evaluation } = await trainOn(csv("x,y", lines));
    expect(evaluation).toMatchObject({ classes: [first, last], positiveClass: last });
    const [low, high] = recordsOf((await predictText(model, "x\n0\n90\n")).text);
    expect([low.prediction, high.prediction]).toEqual([first, last]);
    expect(Number(high[`probability[${last}]`])).toBeGreaterThan(0.5);
  });

  test("of one class are refused, naming the column and the value", async () => {
    const error = await refusal(trainOn("x,y\n1,ok\n2,ok\n3,ok\n"));
    expect(error.message).toMatch(/column "y".*"ok"/);
  });

  test("that are missing leave their rows out, with a count", async () => {
    const lines = linesOf(100, (row) => `${row},${row < 3 ? "" : asClass(row - 50)}`);
    const result = await trainOn(csv("x,y", lines), briefly);
    expect(result.rows).toMatchObject({ read: 100, rejected: 3, train: 97 });
    expect(result.warnings).toContainEqual({ code: "rows-left-out", message: "left out 3 rows" });
    expect((await inspect({ model: result.model })).classes).toEqual(["no", "yes"]);
  });
});

test("a test file is scored, and nothing is fitted on it", async () => {
  const held = write("test.csv", "x,kind,y\n1000,new,5.5\n2000,new,6.5\n");
  const set = [...briefly.set, `data.test.path=${held}`];
  const result = await trainOn("x,kind,y\n1,p,1.5\n2,q,2.5\n3,p,3.5\n", { set });
  expect(result).toMatchObject({ rows: { read: 5, train: 3, test: 2 }, evaluation: { rows: 2 } });
  const { features } = (await loadModel(result.model)).pipeline.inputs[0];
  expect(features.map(({ name }) => name)).toEqual(["x", "kind[p]", "kind[q]"]);
  expect(features[0].scaling.state).toEqual({ median: 2, scale: 1 });
});

test("early stopping keeps the best epoch's weights although patience never runs out", async () => {
  // The labels are noise, so the validation loss soon rises.
  const lines = linesOf(120, (row) => {
    return `${spread(row, 37)},${spread(row, 11)},${asClass(spread(row ** 3, 71) - 0.5)}`;
  });
  const noise = csv("a,b,y", lines);
  const set = ["data.split.validation=0.3", "training.optimizer.adam.learningRate=0.02"];
  const stopped = await trainOn(noise, {
    set: [...set, "training.epochs=40", "training.earlyStopping.patience=100"],
  });
  const losses = stopped.history.map(({ validationLoss }) => validationLoss);
  expect(stopped.epochs).toBe(40);
  expect(stopped.bestEpoch).toBe(losses.indexOf(Math.min(...losses)) + 1);
  expect(stopped.bestEpoch).toBeLessThan(40);
  const short = await trainOn(noise, { set: [...set, `training.epochs=${stopped.bestEpoch}`] });
  expect(stopped.weightsSha256).toBe(short.weightsSha256);
});

describe("the output", () => {
  test("is found unwritable before training starts", async () => {
    let started = false;
    const onStart = () => {
      started = true;
    };
    const error = await refusal(trainOn(sample, { out: join(folder, "absent/m.zip"), onStart }));
    expect([error.code, started]).toEqual(["folder-not-found", false]);
  });

  test("never replaces the data", async () => {
    const source = write("data.csv", sample);
    const error = await refusal(train({ source, target: "y", out: source }));
    expect(error.code).toBe("output-is-input");
    expect(readFileSync(source, "utf8")).toBe(sample);
  });

  test("is untouched by bad data, by divergence and by an interrupt", async () => {
    const out = write("earlier.zip", "the earlier model");
    expect((await refusal(trainOn("x,y\n1,a\n2\n", { out }))).code).toBe("ragged-row");

    const set = ["training.optimizer.sgd.learningRate=1e30"];
    const diverged = await refusal(trainOn(prices, { out, set }));
    expect(diverged).toBeInstanceOf(DivergenceError);
    expect(diverged.message).toMatch(/epoch 1/);

    const interrupt = new AbortController();
    const onProgress = () => interrupt.abort("interrupted");
    const endless = { out, set: ["training.epochs=100000"], signal: interrupt.signal, onProgress };
    await expect(trainOn(sample, endless)).rejects.toBe("interrupted");

    expect(readFileSync(out, "utf8")).toBe("the earlier model");
    expect(readdirSync(folder).filter((name) => name.startsWith("."))).toEqual([]);
  });

  test("holds no path and no row, and is the same for data from a pipe", async () => {
    const source = write("customers.csv", sample);
    const fromFile = await train({ source, target: "y", out: path("a.zip"), ...briefly });
    const zipText = bytesOf(fromFile.model).toString("latin1");
    for (const secret of [folder, "customers", "r299"]) {
      expect(zipText).not.toContain(secret);
    }
    const piped = { source: "-", stdin: Readable.from([sample]), target: "y", out: path("b.zip") };
    expect(bytesOf((await train({ ...piped, ...briefly })).model)).toEqual(bytesOf(fromFile.model));
  });
});

describe("a config", () => {
  const configFor = (data, rest) =>
    write("c.yaml", `data: { path: ${basename(write("d.csv", data))} }\n${rest}\n`);

  test.each([
    ["target: y\ntraining: { epohcs: 5 }", /:3:13: unknown key "epohcs" in training/, /"epochs"/],
    ["target: colur", /:2:9: the data has no column named "colur"/, /"colour"/],
    ["target: y\nschema: { aa: double }", /:3:\d+: the data has no column named "aa"/, /"a"/],
    ["target: y\nschema: { a: duoble }", /:3:14: unknown value "duoble" for schema.a$/, /"double"/],
    ["target: y\ntask: clasification", /:3:7: unknown value/, /"classification"/],
    [
      "target: colour\ntask: regression",
      /:3:7: regression needs a target of numbers/,
      /classification/,
    ],
    ["target: y\npositiveClass: yess", /:3:16: "y" has no class "yess"/, /"yes"/],
    ["target: colour\npositiveClass: red", /:3:1: positiveClass has no effect/, /Remove it/],
    ["target: y\nname: a/b", /:3:7: expected a name/, /--out/],
    ["seed: 1", /:1:1: target is required/, /Add it/],
  ])("%j is refused at its place", async (rest, message, hint) => {
    const out = path("never.zip");
    const error = await refusal(train({ source: configFor(sample, rest), out }));
    expect(error.message).toMatch(message);
    expect(error.hint).toMatch(hint);
    expect(existsSync(out)).toBe(false);
  });

  test.each([
    ["classes", sample],
    ["values", prices],
  ])("as check resolves it for %s trains to the same weights", async (_, data) => {
    const source = configFor(data, "target: y");
    const checked = await check({ source });
    const original = await train({ source, out: path("a.zip") });
    const spelt = await train({ source: write("r.yaml", checked.configYaml), out: path("b.zip") });
    expect(spelt.weightsSha256).toBe(original.weightsSha256);
    expect(checked).toMatchObject({ rows: original.rows, parameters: original.parameters });
    expect(checked.config).toMatchObject({
      schema: { id: "string", a: "double", colour: "categorical" },
      transforms: [{ removeColumns: ["id"] }, { oneHot: ["colour"] }],
      training: { earlyStopping: { patience: expect.any(Number) } },
    });
    expect(checked.memory.dataBytes).toBe(300 * (5 + 1) * 4);
  });
});

test("declared states keep their leading zeros without quotes", async () => {
  const source = write("d.csv", "code,y\n007,a\n7,b\n007,a\n7,b\n");
  const set = ["schema.code={type: categorical, states: [007, 7]}"];
  expect((await check({ source, target: "y", set })).features).toEqual(["code[007]", "code[7]"]);
});

test("inspect reports what train did", async () => {
  const set = [...briefly.set, "name=fruit", "positiveClass=no"];
  const { model, weightsSha256, parameters } = await trainOn(sample, { set });
  const summary = await inspect({ model });
  expect(summary).toMatchObject({
    name: "fruit",
    formatVersion: 1,
    task: "classification",
    target: "y",
    positiveClass: "no",
    features: ["a", "b", "colour[blue]", "colour[green]", "colour[red]"],
    weightsSha256,
    parameters,
  });
  const weights = [...(await loadModel(model)).weights.values()];
  expect(weights.reduce((count, { data }) => count + data.length, 0)).toBe(parameters);
});
