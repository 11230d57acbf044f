import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeAll, expect, test, vi } from "vitest";
import { check, loadArray, predict, Transfer, train } from "../../src/index.js";
import { loadModel } from "../../src/model/zip.js";
import { packagePath } from "../../src/support/package-root.js";
import { bytesOf, csv, linesOf, refusal, spread, workspace } from "../workflows/harness.js";
import { classifier, saveImported } from "./small-networks.js";

const { path, write } = workspace();
const shapes = packagePath("datasets", "shapes");
const model = path("base.zip");
const RELU = { activation: "relu" };
const LAYERS = [
  { conv2d: { name: "first", filters: 4, kernel: 3 } },
  { batchNorm: { name: "firstNorm", ...RELU } },
  { maxPool2d: { name: "pool", size: 2 } },
  { conv2d: { name: "second", filters: 6, kernel: 3 } },
  { batchNorm: { name: "secondNorm", ...RELU } },
  { flatten: { name: "flat" } },
  { dense: { name: "hidden", units: 8, ...RELU } },
  { dropout: { name: "drop", rate: 0.2 } },
];

function configOf(network, others = {}) {
  const data = { path: shapes, split: { test: 0.2, validation: 0.1 } };
  const config = { data, network, training: { epochs: 2, batchSize: 20 }, ...others };
  return write("config.json", JSON.stringify(config));
}

const networkOf = (base) => ({ base: { model, ...base }, layers: ["output"] });
const trained = (base, others = {}, request = {}) =>
  train({
    source: configOf(networkOf(base), others),
    out: path("new.zip"),
    threads: 1,
    ...request,
  });

/** The layers that have a weight whose bits are not the base's. */
async function changedLayers(file) {
  const [before, after] = [await loadModel(model), await loadModel(file)];
  const bits = (weight) => Buffer.from(weight?.data.slice().buffer ?? []);
  const changed = [...after.weights].filter(
    ([name, weight]) => !bits(weight).equals(bits(before.weights.get(name))),
  );
  return [...new Set(changed.map(([name]) => name.split(".")[0]))].sort();
}

beforeAll(() => {
  const source = configOf({ layers: LAYERS }, { image: { size: [12, 14], fit: "pad" } });
  return train({ source, out: model, threads: 1 });
});
afterEach(() => vi.unstubAllEnvs());

test.each([
  [{ freeze: true }, []],
  [{ freeze: { upTo: "pool" } }, ["hidden", "second", "secondNorm"]],
  [{ freeze: ["*Norm", "hidden"] }, ["first", "second"]],
  [{ freeze: { except: ["second*"] } }, ["second", "secondNorm"]],
  [{ freeze: { upTo: "flat" }, unfreezeAfter: 2 }, ["hidden"]],
  [{ freeze: true, unfreezeAfter: 1 }, ["first", "firstNorm", "hidden", "second", "secondNorm"]],
  [{ optimizer: { sgd: { learningRate: 1e-30 } } }, []],
])("with %j, only %j change", async (base, changed) => {
  const result = await trained(base);
  expect(await changedLayers(result.model)).toEqual([...changed, "output_new"].sort());
});

test("the base brings its size, fit and scaling, and `predict --layer` gives its features", async () => {
  const result = await trained({ freeze: true });
  const featuresOf = async (file) => {
    const out = path("features.npy");
    await predict({ model: file, data: shapes, layer: "hidden", out });
    return loadArray(out);
  };
  const [own, grafted] = [await featuresOf(model), await featuresOf(result.model)];
  expect(grafted.shape).toEqual([120, 8]);
  expect(grafted.data).toEqual(own.data);
});

test.each([true, { upTo: "pool" }])("the cache changes no byte, with freeze %j", async (freeze) => {
  const cache = path(`cache-${freeze === true}`);
  const folder = join(cache, "features");
  mkdirSync(folder, { recursive: true });
  vi.stubEnv("LATHE_CACHE", cache);
  const files = () => readdirSync(folder).map((name) => join(folder, name));
  const run = async (base, others = {}) => bytesOf((await trained(base, others)).model);

  const plain = await run({ freeze, cache: false });
  await run({ freeze }, { augment: ["flip"] });
  expect(files()).toEqual([]);
  expect((await run({ freeze })).equals(plain)).toBe(true);
  const written = files().map((file) => statSync(file).ino);
  expect(written).toHaveLength(2);
  expect((await run({ freeze })).equals(plain)).toBe(true);
  expect(files().map((file) => statSync(file).ino)).toEqual(written);

  for (const file of files()) {
    writeFileSync(file, readFileSync(file).fill(1, 0, 40));
  }
  expect((await run({ freeze })).equals(plain)).toBe(true);
  await run({ freeze }, { seed: 77 });
  expect(files()).toHaveLength(4);
});

test("other weights have other features, and a cache that cannot be written is a warning", async () => {
  const other = await trained({}, {}, { out: path("other.zip") });
  const base = { model: other.model, freeze: true, cut: "hidden" };
  await trained({ ...base, model });
  const { weightsSha256 } = await trained({ ...base, cache: false });
  expect((await trained(base)).weightsSha256).toBe(weightsSha256);
  vi.stubEnv("LATHE_CACHE", model);
  expect((await trained(base)).warnings.map(({ code }) => code)).toContain("features-not-cached");
});

test("a run on features resumes to the same bits, and goes on unfrozen with --from", async () => {
  const whole = await trained({ freeze: true }, {}, { out: path("whole.zip") });
  const { model: out } = await trained({ freeze: true }, {}, { set: ["training.epochs=1"] });
  const resumed = await trained({ freeze: true }, {}, { out, resume: true });
  expect(resumed.warnings.map(({ code }) => code)).not.toContain("no-checkpoint");
  expect(resumed.weightsSha256).toBe(whole.weightsSha256);
  const set = ["network.base.freeze={upTo: flat}"];
  const further = await train({ source: shapes, from: whole.model, out: path("on.zip"), set });
  expect(await changedLayers(further.model)).toEqual(["hidden", "output_new"]);
});

test.each([
  [{ resize: { layer: "first", width: 5 } }, ["first", "firstNorm", "second"]],
  [{ resize: { layer: "second", width: 3 } }, ["hidden", "second", "secondNorm"]],
  [{ resize: { layer: "hidden", width: 5 } }, ["hidden"]],
  [{ remove: "firstNorm" }, []],
  [{ remove: "pool" }, ["hidden"]],
  [{ insert: { after: "flat", layers: [{ dense: { units: 7 } }] } }, ["dense_added", "hidden"]],
  [{ replace: { layer: "flat", with: ["globalAveragePool"] } }, ["hidden"]],
])("%j makes only %j anew", async (edit, anew) => {
  const base = { freeze: true, edits: [edit] };
  const expected = [...anew, "output_new"].sort();
  const { weights } = await check({ source: configOf(networkOf(base)) });
  const shown = Object.keys(weights).filter((layer) => weights[layer].includes("new"));
  expect(shown.sort()).toEqual(expected);
  expect(await changedLayers((await trained(base)).model)).toEqual(expected);
});

test("`dropout` sets the rate where the base learns", async () => {
  const hashOf = async (base) => (await trained(base)).weightsSha256;
  expect(await hashOf({ dropout: 0.2 })).toBe(await hashOf({}));
  expect(await hashOf({ dropout: 0 })).toBe(await hashOf({ edits: [{ remove: "drop" }] }));
  expect(await hashOf({ dropout: 0 })).not.toBe(await hashOf({}));
});

test("a kept head follows `loss` and `classWeights`", async () => {
  const hashes = new Set();
  for (const keys of [{}, { loss: "hinge" }, { classWeights: { ring: 3 } }]) {
    const source = configOf({ base: { model, freeze: { upTo: "flat" }, ...keys } });
    hashes.add((await train({ source, out: path("kept.zip"), threads: 1 })).weightsSha256);
  }
  expect(hashes.size).toBe(3);
});

test("the library makes the same edits", async () => {
  const transfer = new Transfer(model)
    .freeze({ upTo: "pool" })
    .resize("second", 3)
    .remove("secondNorm")
    .replace("drop", "gaussianNoise")
    .insertAfter("flat", "dropout")
    .cutAt("gaussianNoise_added")
    .fineTune({ optimizer: "sgd" })
    .add("output");
  const request = { source: configOf(undefined), out: path("library.zip") };
  expect((await transfer.check(request)).weights).toEqual({
    first: "frozen",
    firstNorm: "frozen",
    second: "new",
    hidden: "new, kept",
    output_new: "new",
  });
  const { weightsSha256 } = await transfer.train(request);
  const edits = [
    { resize: { layer: "second", width: 3 } },
    { remove: "secondNorm" },
    { replace: { layer: "drop", with: ["gaussianNoise"] } },
    { insert: { after: "flat", layers: ["dropout"] } },
  ];
  const written = await trained({ freeze: { upTo: "pool" }, edits, optimizer: "sgd" });
  expect(weightsSha256).toBe(written.weightsSha256);
});

test("a kept head is resized for more classes, and a table's model is no base", async () => {
  const rows = linesOf(60, (row) => `${spread(row, 37)},${spread(row, 53)},c${row % 3}`);
  const table = { data: { path: write("three.csv", csv("a,b,y", rows)) }, target: "y" };
  const imported = await saveImported(path("imported.zip"), classifier);
  const edits = [{ resize: { layer: "output", width: 3 } }];
  const source = configOf({ base: { model: imported, freeze: true, edits } }, table);
  const result = await train({ source, out: path("table.zip") });
  expect((await loadModel(result.model)).weights.get("output.kernel").shape).toEqual([8, 3]);
  expect((await refusal(trained({ model: result.model }, table))).hint).toContain("--from");
});

test.each([
  [{ cut: "hiden" }, 'no layer "hiden"'],
  [{ freeze: ["third*"] }, 'no layer of the base matches "third*"'],
  [{ unfreezeAfter: 1 }, "nothing is frozen"],
  [{ freeze: true, optimizer: "sgd" }, "optimizer has no effect"],
  [{ freeze: true, dropout: 0.5 }, "dropout has no effect"],
  [{ cut: "flat", edits: [{ resize: { layer: "hidden", width: 2 } }] }, "an edit has no effect"],
  [{ edits: [{ resize: { layer: "pool", width: 2 } }] }, "cannot be resized"],
  [{ edits: [{ insert: { after: "pool", layers: ["flatten"] } }] }, '"second" does not fit'],
  [{ edits: [{ insert: { after: "flat", layers: ["output"] } }] }, "plain hidden layers"],
  [{ edits: [{}] }, "exactly one of"],
])("refuses %j", async (base, words) => {
  const error = await refusal(trained(base));
  expect([error.exitStatus, error.message]).toEqual([2, expect.stringContaining(words)]);
});
