import { readFileSync } from "node:fs";
import sharp from "sharp";
import { beforeAll, expect, test } from "vitest";
import { evaluate, train } from "../../src/index.js";
import { decodeNpy } from "../../src/ndarray/files/npy.js";
import { packagePath } from "../../src/support/package-root.js";
import type { TrainResult } from "../../src/workflows/types.js";
import { bytesOf, predictText, recordsOf, refusal, workspace } from "./harness.js";

const { path } = workspace();
const shapes = packagePath("datasets", "shapes");
const rings = packagePath("datasets", "shapes", "ring");
const SMALL = ["image={size: 8, channels: 1}", "training={epochs: 2, batchSize: 32}"];
const CONVOLUTIONAL = `network.layers=[
  {gaussianNoise: {deviation: 0.05}}, {conv2d: {filters: 4, kernel: 3, stride: 2, padding: same}},
  flatten, {variational: {units: 3}}, {dense: {units: 16}}, {reshape: {shape: [2, 2, 4]}},
  {upsampling2d: {size: 2}}, {transposedConv2d: {filters: 4, kernel: 4, stride: 2, padding: same}}]`;
const WITHOUT_CROSSES = [CONVOLUTIONAL, "anomaly.anomalous=[cross]", "normalizer=standardize"];

const trainOn = (source, set = [], request = {}) =>
  train({ source, task: "autoencoder", out: path("m.zip"), set: [...SMALL, ...set], ...request });
const predicted = async (model, data, request = {}) =>
  recordsOf((await predictText(model, "", { data, ...request })).text);

async function pageOf(model) {
  const report = path("report.html");
  await evaluate({ model, data: shapes, report: [report] });
  return readFileSync(report, "utf8");
}

const picturesIn = (page) =>
  [...page.matchAll(/base64,([^"]+)" alt="([^"]+)"/g)].map(([, png, alt]) => ({ png, alt }));
const pixelsOf = ({ png }) => sharp(Buffer.from(png, "base64")).extractChannel(0).raw().toBuffer();

let trained: TrainResult;
beforeAll(async () => {
  trained = await trainOn(shapes, WITHOUT_CROSSES, { threads: 1 });
});

test("a convolutional VAE leaves a class out, and keeps the promises", async () => {
  const { model, rows } = trained;
  const all = await predicted(model, shapes, { keep: ["label"] });
  const scoresOf = (isCross) =>
    all.filter(({ label }) => (label === "cross") === isCross).map(({ score }) => Number(score));
  const [crosses, others] = [scoresOf(true), scoresOf(false)];
  expect(Object.keys(all[0])).toEqual(["path", "label", "score", "anomaly"]);
  expect([rows.read, rows.excluded]).toEqual([all.length, crosses.length]);

  const inOrder = crosses.flatMap((high) => others.filter((low) => low < high)).length;
  const { metrics } = await evaluate({ model, data: shapes });
  expect(metrics.auc).toBeCloseTo(inOrder / (crosses.length * others.length), 12);
  expect((await predicted(model, all[7].path))[0].score).toBe(all[7].score);
  const again = await trainOn(shapes, WITHOUT_CROSSES, { threads: 3 });
  expect(bytesOf(again.model).equals(bytesOf(model))).toBe(true);
});

test("the report draws the worst image above what the output layer gives for it", async () => {
  const pictures = picturesIn(await pageOf(trained.model));
  expect(pictures).toHaveLength(3 * 12 * 2);
  const [worst] = (await predicted(trained.model, rings)).sort((a, b) => b.score - a.score);
  // The second class's seventh pair.
  const [original, rebuilt] = pictures.slice(36, 38);
  expect(original.alt).toBe(worst.path);

  const activations = async (layer) => {
    const out = path("layer.npy");
    await predictText(trained.model, "", { data: worst.path, layer, out });
    return decodeNpy(bytesOf(out), {});
  };
  const [input, output] = [await activations("image"), await activations("output")];
  expect(output.shape).toEqual([1, 8, 8, 1]);
  const [given, drawn] = [await pixelsOf(original), await pixelsOf(rebuilt)];
  const range = (values) => Math.max(...values) - Math.min(...values);
  const levelsPerUnit = range(given) / range(input.data);
  for (const [index, level] of drawn.entries()) {
    const expected = given[index] + (output.data[index] - input.data[index]) * levelsPerUnit;
    expect(Math.abs(level - Math.min(255, Math.max(0, expected)))).toBeLessThan(0.51);
  }
});

test("images need labels only where classes are named", async () => {
  const { model, metrics } = await trainOn(rings);
  expect(Object.keys(metrics)).toEqual(["meanScore", "anomalyRate"]);
  expect((await evaluate({ model, data: shapes })).scores.groups).toHaveLength(1);
  const labelled = await trainOn(shapes);
  const { scores } = await evaluate({ model: labelled.model, data: rings });
  expect(scores.groups).toMatchObject([{ label: null }]);
  expect((await refusal(trainOn(rings, ["anomaly.normal=[ring]"]))).code).toBe("dead-key");
  expect((await refusal(evaluate({ model: trained.model, data: rings }))).code).toBe("no-labels");
});

test("a classifier's report draws its most confident mistakes, in order", async () => {
  const { model } = await trainOn(shapes, ["network.layers=[flatten]"], { task: "classification" });
  const confidence = (row) => Number(row[`probability[${row.prediction}]`]);
  const mistakes = (await predicted(model, shapes, { keep: ["label"] }))
    .filter(({ label, prediction }) => label !== prediction)
    .sort((a, b) => confidence(b) - confidence(a));
  expect(mistakes.length).toBeGreaterThan(32);
  const shown = picturesIn(await pageOf(model)).map(({ alt }) => alt);
  expect(shown).toEqual(mistakes.slice(0, 32).map((row) => row.path));
});
