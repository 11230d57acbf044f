import { beforeAll, describe, expect, test } from "vitest";
import { check, evaluate, train } from "../../src/index.js";
import { loadModel, saveModel } from "../../src/model/zip.js";
import type { TrainResult } from "../../src/workflows/types.js";
import { csv, linesOf, predictText, recordsOf, refusal, spread, workspace } from "./harness.js";

const { path, write, trainOn } = workspace();

/** Generated rows. Normal ones lie on a line, and odd ones off it. */
const normal = linesOf(200, (row) => {
  const along = spread(row, 37);
  return `${along},${2 * along},${1 - along},ok`;
});
const odd = (label, far = 3) => linesOf(20, (row) => `${spread(row, 53)},${far},${far},${label}`);
const fileOf = (...parts) => csv("a,b,c,y", parts.flat());
const QUICK = "training={epochs: 20, batchSize: 16}";
const trainWith = (text, ...set) => trainOn(text, { task: "autoencoder", set: [QUICK, ...set] });

test("a table needs no target, and the threshold is a quantile of the validation scores", async () => {
  const source = write("plain.csv", fileOf(normal).replaceAll(/,(y|ok)$/gm, ""));
  const set = [QUICK, "anomaly.quantile=0.75", "data.split.validation=0.1"];
  const result = await train({ source, task: "autoencoder", out: path("m.zip"), set });
  expect(result.evaluation).toMatchObject({ split: "validation", rows: 20 });
  expect(result.metrics).toEqual({ meanScore: expect.any(Number), anomalyRate: 0.25 });

  const { text } = await predictText(result.model, "a,b,c\n0.5,1,0.5\n0.5,9,9\n");
  expect(text).toMatch(/^score,anomaly\n[^,]+,\d\n[^,]+,1\n$/);
  const gate = evaluate({ model: result.model, data: source, require: ["auc>0.5"] });
  expect((await refusal(gate)).code).toBe("unknown-metric");
});

describe("with labels", () => {
  let trained: TrainResult;
  beforeAll(async () => {
    trained = await trainWith(fileOf(normal, odd("bad")), "anomaly.normal=[ok]");
  });

  test("anomalous rows are counted, and shape neither the scaling nor the weights", async () => {
    expect(trained.rows).toMatchObject({ read: 220, train: 170, validation: 30, excluded: 20 });
    const other = await trainWith(fileOf(normal, odd("bad", 500)), "anomaly.normal=[ok]");
    expect(other.weightsSha256).toBe(trained.weightsSha256);
  });

  test("evaluate ranks classes that training never met", async () => {
    const data = write("new.csv", fileOf(odd("novel"), normal));
    const { metrics, scores } = await evaluate({ model: trained.model, data });
    expect(metrics).toMatchObject({ auc: 1, recall: 1 });
    expect(scores.groups).toMatchObject([
      { label: "novel", anomalous: true, rows: 20, flagged: 20 },
      { label: "ok", anomalous: false, rows: 200 },
    ]);
  });

  test("the score is the squared error between the input and the output layer", async () => {
    const rowOf = async (layer) =>
      recordsOf((await predictText(trained.model, fileOf(odd("bad")), { layer })).text)[0];
    const [given, rebuilt] = [await rowOf("input"), await rowOf("output")].map(Object.values);
    const total = given.reduce((sum, value, index) => sum + (value - rebuilt[index]) ** 2, 0);
    expect((await rowOf()).score / (total / 3)).toBeCloseTo(1, 5);
  });

  test("the resolved config trains the same weights", async () => {
    const source = write("data.csv", fileOf(normal, odd("bad")));
    const set = [QUICK, "anomaly.normal=[ok]"];
    const { configYaml } = await check({ source, task: "autoencoder", target: "y", set });
    const again = await train({ source: write("c.yaml", configYaml), out: path("m.zip") });
    expect(again.weightsSha256).toBe(trained.weightsSha256);
  });

  test.each([
    [undefined, "damaged-model"],
    [{ version: 2 }, "newer-model"],
  ])("a zip whose decision is %j is refused", async (decision, code) => {
    const { file } = await saveModel(path("m.zip"), {
      ...(await loadModel(trained.model)),
      decision,
    });
    expect((await refusal(predictText(file, fileOf(normal)))).code).toBe(code);
  });
});

test("doubtful settings are warned of", async () => {
  const set = ["anomaly.anomalous=[bda]", "data.split.validation=0"];
  const { warnings } = await trainWith(fileOf(normal), ...set);
  expect(warnings.map(({ code }) => code)).toEqual(["absent-class", "threshold-from-training"]);
});

test("a Bernoulli reconstruction needs inputs from 0 to 1", async () => {
  const network =
    "network.layers=[{variational: {units: 2}}, {output: {loss: sigmoidCrossEntropy}}]";
  expect((await refusal(trainWith(fileOf(normal), network))).code).toBe("input-out-of-range");
  const { history } = await trainWith(fileOf(normal), network, "normalizer=minMax");
  expect(history).toHaveLength(20);
});

test.each([
  ["anomaly={normal: [ok], anomalous: [bad]}", "dead-key"],
  ["anomaly.trainOnAnomalous=true", "dead-key"],
  ["anomaly.normal=[ok, okay]", "unknown-class"],
  ["anomaly.anomalous=[ok]", "no-rows"],
  ["anomaly={anomalous: [ok], trainOnAnomalous: true}", "no-rows"],
  ["inputs={first: [a], rest: {columns: remaining}}", "wrong-task"],
  ["network.layers=[{output: {loss: crossEntropy}}]", "wrong-loss"],
])("%s is refused as %s", async (setting, code) => {
  expect((await refusal(trainWith(fileOf(normal), setting))).code).toBe(code);
});
