import { join } from "node:path";
import sharp from "sharp";
import { beforeAll, expect, test } from "vitest";
import { check, evaluate, inspect, predict, profile, train, transform } from "../../src/index.js";
import { loadModel } from "../../src/model/zip.js";
import { bytesOf, csv, linesOf, refusal, workspace } from "./harness.js";
import { classFolders, idx, picture, predictRecords, writeTree } from "./pictures.js";

const { path, write } = workspace();

const insects = await classFolders({ ant: 8, bee: 8, fly: 4 });
const folderOf = (files) => writeTree(path("images"), files);
const only = (...labels) =>
  Object.fromEntries(Object.entries(insects).filter(([name]) => labels.includes(name.slice(0, 3))));
const folder = folderOf(insects);
const QUICK = ["image.size=8", "training={epochs: 25, optimizer: {adam: {learningRate: 0.01}}}"];
const trainOn = (source, set = [], request = {}) =>
  train({ source, set: [...QUICK, ...set], out: path("model.zip"), ...request });

let model = "";
beforeAll(async () => {
  ({ model } = await trainOn(folder));
});

test("a folder needs no config, and hidden files are no classes", async () => {
  const hidden = {
    ".DS_Store": "x",
    ".ipynb_checkpoints/a.png": insects["ant/0_00.png"],
    "ant/._1.jpg": "x",
  };
  const checked = await check({ source: folderOf({ ...only("ant", "bee"), ...hidden }) });
  expect(checked).toMatchObject({
    task: "classification",
    classes: ["ant", "bee"],
    rows: { read: 16 },
  });
  expect(checked.inputs[0].shape).toEqual([64, 64, 3]);
  expect(checked.warnings.map(({ code }) => code)).toEqual(["hidden-files"]);
});

test("the lock of an output among the pictures is not reported as a hidden file", async () => {
  const data = folderOf(only("fly"));
  const { warnings } = await predict({ model, data, out: join(data, "rows.csv") });
  expect(warnings).toEqual([]);
});

test("the resolved config trains the same weights", async () => {
  const set = [...QUICK, "training.epochs=1", "augment=[flip]", "data.balance=true"];
  const { configYaml } = await check({ source: folder, set });
  const again = await train({ source: write("again.yaml", configYaml), out: path("model.zip") });
  expect(again.weightsSha256).toBe((await trainOn(folder, set)).weightsSha256);
});

test("every corrupt file is named before training, and a misnamed one is read", async () => {
  const jpeg = await sharp(await picture(1, 0))
    .resize(200)
    .jpeg()
    .toBuffer();
  const added = {
    "ant/a.jpg": "",
    "ant/b.jpg": jpeg.subarray(0, jpeg.length / 2),
    "ant/c.jpg": await picture(30, 0),
  };
  const source = folderOf({ ...insects, ...added });
  const { message } = await refusal(trainOn(source));
  expect(message).toMatch(/a\.jpg.*b\.jpg/);
  expect(message).not.toContain("c.jpg");
  const { rows } = await check({ source, set: ["data.onBadRow=skip"] });
  expect(rows).toMatchObject({ read: 23, rejected: 2, train: 21 });
});

test("evaluate matches classes by name, and refuses one that the model lacks", async () => {
  const { confusion } = await evaluate({ model, data: folderOf(only("fly", "bee")) });
  expect(confusion).toEqual([
    [0, 0, 0],
    [0, 8, 0],
    [0, 0, 4],
  ]);
  const data = folderOf({ "bees/1.png": await picture(1, 80) });
  expect(await refusal(evaluate({ model, data }))).toMatchObject({ code: "unknown-class" });
  const flat = folderOf({ "1.png": await picture(1, 80) });
  expect(await refusal(evaluate({ model, data: flat }))).toMatchObject({ code: "no-labels" });
});

test("predict takes several paths, and writes each image's path first", async () => {
  const single = join(folder, "fly/2_01.png");
  const { records } = await predictRecords(model, [single, join(folder, "ant")]);
  expect(Object.keys(records[0]).slice(0, 2)).toEqual(["path", "prediction"]);
  expect(records.slice(0, 2).map(({ path }) => path)).toEqual([
    single,
    join(folder, "ant/0_00.png"),
  ]);
  expect(records.map(({ prediction }) => prediction)).toEqual(["fly", ...Array(8).fill("ant")]);
  const idle = await refusal(predictRecords(model, single, { set: ["data.format=csv"] }));
  expect(idle.code).toBe("dead-key");
});

test("a cap and balancing change the training split alone, and are counted", async () => {
  const set = ["data.split.test=0.25", "data.maxPerClass=5", "data.balance=true"];
  const { rows } = await check({ source: folder, set });
  const prepared = { added: 2, dropped: 2, merged: 0 };
  expect(rows).toEqual({ read: 20, rejected: 0, train: 15, validation: 0, test: 5, prepared });
});

test("numbers in file names are a regression, and the model keeps the pattern", async () => {
  const levels = linesOf(20, (row) => row * 9);
  const files = await Promise.all(
    levels.map(async (level) => [`${level}.5_a.png`, await picture(level, level)]),
  );
  const source = folderOf(Object.fromEntries(files));
  const trained = await trainOn(source, ["data.pattern=^(.*)_"]);
  expect(trained.task).toBe("regression");
  expect((await evaluate({ model: trained.model, data: source })).metrics.r2).toBeGreaterThan(0.8);
});

test("IDX images stream in order over several batches, and are evaluated with their labels", async () => {
  const labels = linesOf(600, (row) => (row % 3 === 0 ? 1 : 0));
  const data = write(
    "pixels",
    idx(
      [600, 2, 2],
      labels.flatMap((label) => [255 * label, 9, 0, 70]),
    ),
  );
  const set = [`data.labels=${write("answers", idx([600], labels))}`];
  const trained = await train({
    source: data,
    set: [...set, "training.epochs=3"],
    out: path("m.zip"),
  });
  expect((await evaluate({ model: trained.model, data, set })).confusion).toEqual([
    [400, 0],
    [0, 200],
  ]);
  const { records } = await predictRecords(trained.model, data);
  expect(records.map(({ prediction }) => Number(prediction))).toEqual(labels);
  expect(records[599].path).toBe(`${data}#599`);
});

test("a table's model learns from its images and from its other columns, and goes on", async () => {
  const names = Object.keys(only("ant", "bee"));
  const lines = names.flatMap((name) =>
    ["x", "z"].map((site) => `${name},${site},${name[0]}${site}`),
  );
  const source = join(writeTree(folder, { ".table.csv": csv("file,site,y", lines) }), ".table.csv");
  const inputs = "inputs={photo: {image: file}, rest: remaining}";
  const trained = await trainOn(source, [inputs], { target: "y" });
  expect(trained.warnings).toEqual([]);
  const further = await train({
    source,
    from: trained.model,
    set: ["training.epochs=5"],
    out: path("m.zip"),
  });
  expect((await evaluate({ model: further.model, data: source })).metrics.accuracy).toBe(1);
  const preview = { set: [inputs, "target=y"], out: join(folder, names[0]) };
  const config = write("c.json", JSON.stringify({ data: { path: source } }));
  expect((await refusal(transform({ ...preview, source: config }))).code).toBe("output-is-input");
  const named = bytesOf(preview.out);
  const over = predict({ model: trained.model, data: source, out: preview.out, format: "csv" });
  expect((await refusal(over)).code).toBe("output-is-input");
  expect(bytesOf(preview.out).equals(named)).toBe(true);
  const misspelt = await refusal(trainOn(source, ["inputs.photo.image=fiel"], { target: "y" }));
  expect(misspelt.hint).toContain('"file"');
});

test("--from keeps the image size and the classes, and may add augmentation", async () => {
  const request = { source: folderOf(only("fly", "bee")), from: model, out: path("model.zip") };
  const further = await train({ ...request, set: ["training.epochs=1", "augment=[flip]"] });
  expect((await loadModel(further.model)).pipeline).toEqual((await loadModel(model)).pipeline);
  expect((await refusal(train({ ...request, set: ["image.size=16"] }))).code).toBe(
    "settled-by-model",
  );
});

test("inspect and profile take a model of images", async () => {
  expect(await inspect({ model })).toMatchObject({
    target: "label",
    inputs: [{ shape: [8, 8, 3] }],
  });
  for (const request of [{ source: model }, { source: folder, set: QUICK }]) {
    const timed = await profile({ ...request, warmup: 0, repeats: 1 });
    expect(JSON.stringify(timed)).toContain("conv2d1");
  }
});

test("a divergence is traced to its cause", async () => {
  const set = ["normalizer=none", "training.optimizer={sgd: {learningRate: 1e30}}"];
  const error = await refusal(trainOn(folder, set));
  expect(error.code).toBe("diverged");
  expect(`${error.message} ${error.hint}`).toMatch(/learning ?rate/i);
});

test("transform draws each image beside its augmentations", async () => {
  const out = path("preview.png");
  const set = ["image.size=[8, 10]", "augment=[{flip: {probability: 1}}]"];
  const content = await picture(3, 50);
  await transform({ source: folderOf({ "a.png": content }), set, out });
  const tileAt = (left) =>
    sharp(out).extract({ left, top: 0, width: 10, height: 8 }).raw().toBuffer();
  expect(await tileAt(0)).toEqual(await sharp(content).raw().toBuffer());
  expect(await tileAt(12)).toEqual(await sharp(content).flop().raw().toBuffer());
  expect((await refusal(transform({ source: folder }))).hint).toContain("--out preview.png");
  const own = join(folder, "ant/0_00.png");
  expect((await refusal(transform({ source: folder, out: own }))).code).toBe("output-is-input");
});
