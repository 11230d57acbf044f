// One file, so that the engine's parts are compiled once.

import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, readFileSync, renameSync, statSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { publicConfig, publicData } from "../../bench/public-data.js";
import { Predictor } from "../../src/compiler/predictor.js";
import { engineInfo } from "../../src/engine/addon.js";
import { predict, train } from "../../src/index.js";
import { loadModel } from "../../src/model/zip.js";
import { encodeNpyHeader } from "../../src/ndarray/files/npy.js";
import { packagePath } from "../../src/support/package-root.js";
import { exportModel } from "../../src/workflows/export.js";
import { importModel } from "../../src/workflows/import.js";
import { csv, linesOf, predictText, spread, workspace } from "../workflows/harness.js";

vi.setConfig({ testTimeout: 600_000, hookTimeout: 600_000 });

const { folder, path, write, trainOn } = workspace();
const SMALL = ["training={epochs: 2}", "network.layers=[{dense: {units: 8, activation: tanh}}]"];
const HEADER = "id,size,count,colour,code,member,y";
const COLOURS = ["red", "dark green", "grün", ""];
const ROW = "r1,0.5,3,red,7,yes,a";

const asLabel = (classes) => (score) => ["a", "=b", '"c,d"'][Math.floor(score * 2.1) % classes];
const asAmount = (score) => 1e5 + 3e4 * score;

function tableOf(label) {
  const lines = linesOf(600, (row) => {
    const size = row % 17 === 0 ? "NA" : spread(row, 37) * 9.7;
    const member = row % 5 < 2 ? "yes" : "no";
    const y = label(0.7 * spread(row, 37) + 0.6 * spread(row * row, 53));
    return [
      `r${row}`,
      size,
      row % 23,
      COLOURS[row % 4],
      ["7", "X", "x"][row % 3],
      member,
      y,
    ].join();
  });
  return csv(HEADER, lines);
}

async function exported(model, options = {}) {
  const out = path("runner");
  await exportModel({ model, format: "runner", out, ...options });
  return out;
}

function run(program, args, input?, env = {}) {
  const { status, stdout, stderr } = spawnSync(program, args, { input, env, maxBuffer: 2 ** 26 });
  return { status, bytes: stdout, text: stdout.toString(), said: stderr.toString() };
}

const bytesIn = (values) => Buffer.from(values.buffer, values.byteOffset, values.byteLength);
const npyOf = (dtype, shape, values) =>
  Buffer.concat([encodeNpyHeader(dtype, shape), bytesIn(values)]);

async function networkOutput(model, values, rows, offsets?) {
  const { graph, weights } = await loadModel(model);
  const predictor = new Predictor(graph, weights);
  const [input] = Object.keys(predictor.inputs);
  return bytesIn(Object.values(predictor.predict({ [input]: values }, rows, offsets))[0]);
}

describe("churn", () => {
  const data = () => publicData("tabular", "Churn_Modelling.csv");

  test("is under 500 KB, and gives the text of predict on each instruction set", async () => {
    const set = ["training.epochs=2"];
    const { model } = await train({ source: publicConfig("churn.yaml"), out: path("m.zip"), set });
    const runner = await exported(model);
    expect(statSync(runner).size).toBeLessThan(500_000);
    const { text } = await predictText(model, readFileSync(data()), { keep: ["Surname"] });
    for (const isa of engineInfo().availableIsas) {
      const answer = run(runner, [data(), "--keep", "Surname"], "", { LATHE_ISA: isa });
      expect(answer.text, answer.said).toBe(text);
    }
  });

  test("gives it with no config too", async () => {
    const request = { source: data(), target: "Exited", set: ["training.epochs=1"] };
    const { model } = await train({ ...request, out: path("m.zip") });
    const { text } = await predictText(model, readFileSync(data()));
    expect(run(await exported(model), [data()]).text).toBe(text);
  });
});

const STEPS = `transforms=[
  {duplicateColumns: {size: logged, count: binned, colour: tone}},
  {log: {columns: [logged], offset: 1}}, {log: {columns: [count], offset: 0.5, base: 3}},
  {bin: {columns: [binned], count: 3, labels: [low, middle, high]}},
  {markMissing: [size]}, {impute: {columns: [size, tone], indicator: true}},
  {clip: {columns: [size], min: 1, max: 8}}, {groupRare: {columns: [colour], top: 2}},
  {renameColumns: {tone: shade}}, {toInteger: [shade]}, {oneHot: [binned, colour]},
  {removeColumns: [id]}, {reorderColumns: [shade]}]`;

test.each([
  ["every transform", asLabel(2), [STEPS, "normalizer=robust"]],
  ["a threshold", asLabel(2), ["calibration=platt", "threshold={recall: 0.9}", "positiveClass=a"]],
  ["an isotonic curve", asLabel(2), ["calibration=isotonic", "normalizer=minMax"]],
  ["a temperature", asLabel(3), ["calibration=temperature", "normalizer=quantile"]],
  ["a curve for each class", asLabel(3), ["calibration=platt"]],
  ["an interval", asAmount, ["interval=0.9", "normalizer=smoothClip"]],
])("gives the text of predict with %s", async (_, label, set) => {
  const table = tableOf(label);
  const { model } = await trainOn(table, { set: [...SMALL, "data.split.validation=0.3", ...set] });
  const answer = run(await exported(model), [], table);
  expect(answer.text, answer.said).toBe((await predictText(model, table)).text);
});

test("gives it for several inputs and targets", async () => {
  const source = packagePath("configs", "penguin-branches.yaml");
  const { model } = await train({ source, out: path("m.zip"), set: ["training.epochs=2"] });
  const table = readFileSync(packagePath("datasets", "penguins.csv"));
  expect(run(await exported(model), [], table).text).toBe((await predictText(model, table)).text);
});

describe("a later file", () => {
  let model: string;
  let runner: string;
  beforeAll(async () => {
    ({ model } = await trainOn(tableOf(asLabel(2)), { set: SMALL }));
    runner = await exported(model);
  });

  test.each([
    `\ufeff${HEADER}\r\n${ROW}\r\n\r\n,,,,,,\r\n${ROW}`,
    `${HEADER}\r${ROW}\r`.replaceAll(",", ";"),
    `${HEADER}\n`,
    csv(HEADER, ['"=a ""b""\r\nc", +.5e1\u00a0,-0,DARK   green,7.0,1.0,', "-1.5,?,3.,N/A,x,OFF,"]),
    csv(HEADER, ["Total,1,2,teal,y,,", "r2,1.234,none,grün,X,T,"]),
  ])("is read as predict reads it: %j", async (table) => {
    const answer = run(runner, ["--keep", "id"], table);
    expect(answer.text, answer.said).toBe((await predictText(model, table, { keep: ["id"] })).text);
  });

  test("is warned of", () => {
    expect(run(runner, [], csv(HEADER, [ROW.replace("red", "teal")])).said).toMatch(
      /"colour".* 1 /,
    );
  });

  test.each([
    ['r,"1,5",3,red,7,yes,a', 'column "size": "1,5" is not a plain number'],
    ["r,$5,3,red,7,yes,a", "not a plain number"],
    ["r,1e999,3,red,7,yes,a", "beyond the range"],
    ["r,1e300,3,red,7,yes,a", "too large"],
    ["r,1,3,GRÜN,7,yes,a", "not spelt as in training"],
    ["r,1,3,red,7,perhaps,a", "not true or false"],
    ["r,1,3,red,7,yes", "6 cells, 7 expected"],
    ['r,1,3,re"d,7,yes,a', "a quote"],
    ["Total,1,3,,7,1,", "totals"],
    [Buffer.from("r,1,3,grün,7,yes,a", "latin1"), "not UTF-8"],
  ])("is refused at its line: %s", (row, reason) => {
    const table = Buffer.concat([Buffer.from(csv(HEADER, [ROW])), Buffer.from(row)]);
    const out = path("out.csv");
    const { status, said } = run(runner, ["--out", out], table);
    expect([status, existsSync(out)]).toEqual([2, false]);
    expect(said).toContain("standard input, line 3");
    expect(said).toContain(reason);
  });

  test("needs every column", () => {
    expect(run(runner, [], "size,count\n1,2\n").said).toMatch(/line 1: .* "colour"/);
  });
});

describe("tensors", () => {
  async function trained(config) {
    const source = packagePath("configs", config);
    const { model } = await train({ source, out: path("m.zip"), set: ["training.epochs=1"] });
    return model;
  }

  test("of images and of series give the network's bits", async () => {
    const [shapes, signals] = [await trained("shapes.yaml"), await trained("signals.yaml")];
    const runner = await exported(shapes, { with: [signals], networkOnly: true });
    const answer = (model, file) => {
      const name = model.slice(folder.length + 1, -".zip".length);
      return run(runner, [write("in.npy", file), "--model", name, "--out", "-"]);
    };
    const pixels = Uint8Array.from({ length: 300 * 256 }, (_, index) => (index * index) % 251);
    const images = npyOf("uint8", [300, 16, 16, 1], pixels);
    expect(answer(shapes, images).bytes.subarray(128)).toEqual(
      await networkOutput(shapes, pixels, 300),
    );

    const { graph, weights } = await loadModel(signals);
    const [width] = Object.values(new Predictor(graph, weights).inputs)[0].shape;
    const steps = Float32Array.from({ length: 3 * 11 * width }, (_, index) => Math.sin(index));
    const series = npyOf("float64", [3, 11, width], Float64Array.from(steps));
    expect(answer(signals, series).bytes.subarray(128)).toEqual(
      await networkOutput(signals, steps, 3, Int32Array.of(0, 11, 22, 33)),
    );

    expect(answer(shapes, series).said).toContain("expected rows of [16, 16, 1]");
    expect(answer(shapes, images.subarray(0, -1)).said).toContain("76800 bytes of values");
    expect(answer(shapes, images.subarray(0, 30)).said).toContain("header is damaged");
  });
});

test("an imported model gives the .npy file of predict", async () => {
  const [model, expected, out] = [path("m.zip"), path("expected.npy"), path("out.npy")];
  await importModel({
    model: packagePath("test", "fixtures", "onnx", "mlp-script.onnx"),
    out: model,
  });
  const runner = await exported(model);
  const width = Number(/input .*\[(\d+)\]/.exec(run(runner, ["--help"]).text)[1]);
  const values = Float32Array.from({ length: 300 * width }, (_, index) => Math.sin(index));
  const data = write("in.npy", npyOf("float32", [300, width], values));
  await predict({ model, data, out: expected });
  expect(run(runner, [data, "--out", out]).said).toBe("");
  expect(readFileSync(out)).toEqual(readFileSync(expected));
});

test("a C program calls two models in one library", async () => {
  const table = tableOf(asAmount);
  const [labels, amounts] = [join(folder, "labels.zip"), join(folder, "amounts.zip")];
  renameSync((await trainOn(tableOf(asLabel(2)), { set: SMALL })).model, labels);
  renameSync((await trainOn(table, { set: SMALL })).model, amounts);
  const out = join(folder, "libmodels.so");
  await exportModel({ model: labels, with: [amounts], format: "runner", out });
  const caller = path("caller");
  const source = packagePath("test", "fixtures", "runner", "caller.c");
  execFileSync("cc", ["-std=c99", "-Wall", "-Werror", `-I${folder}`, source, out, "-o", caller]);

  expect(run(caller, []).text).toBe("labels\namounts\n");
  expect(run(caller, ["labels", "csv"], table).text).toBe((await predictText(labels, table)).text);
  expect(run(caller, ["amounts", "csv"], table).text).toBe(
    (await predictText(amounts, table)).text,
  );
  const width = (await loadModel(labels)).pipeline.inputs[0].features.length;
  const features = Float32Array.from({ length: 5 * width }, (_, index) => Math.cos(index));
  expect(run(caller, ["labels", "tensor"], bytesIn(features)).bytes).toEqual(
    await networkOutput(labels, features, 5),
  );
  expect(run(caller, ["other", "csv"], table).said).toContain('("labels", "amounts"), got "other"');
  expect(run(caller, ["labels", "csv"], `${HEADER}\n1,2\n`).said).toMatch(/^line 2: /);
});

test("its exp, log and log1p are Node's to the last bit", () => {
  const program = path("functions");
  const sources = [
    packagePath("test", "fixtures", "runner", "functions.cpp"),
    packagePath("native", "runner", "functions.cpp"),
  ];
  const flags = ["-std=c++20", "-ffp-contract=off", `-I${packagePath("native")}`];
  execFileSync("c++", [...flags, ...sources, "-o", program]);
  const values = Float64Array.from({ length: 600_000 }, (_, index) => {
    const offset = Math.sin(index) * 2 ** ((index % 83) - 62);
    return offset + [0, 1, Math.SQRT2 - (index % 2), 0, Math.cos(index) * 750][index % 5];
  });
  const { bytes } = run(program, [], bytesIn(values));
  const differing = values.filter((value, index) =>
    [Math.exp, Math.log, Math.log1p].some(
      (exact, place) => !Object.is(exact(value), bytes.readDoubleLE(8 * (3 * index + place))),
    ),
  );
  expect([...differing.slice(0, 5)]).toEqual([]);
});
