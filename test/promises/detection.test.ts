import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import sharp from "sharp";
import { afterEach, beforeAll, describe, expect, test, vi } from "vitest";
import { parseYolo } from "../../src/data/boxes/yolo.js";
import { engineInfo } from "../../src/engine/addon.js";
import { check, evaluate, loadModel as loadServed, train } from "../../src/index.js";
import { BoxScores } from "../../src/metrics/detection.js";
import { measureAll } from "../../src/metrics/outcomes.js";
import { loadModel } from "../../src/model/zip.js";
import { packagePath } from "../../src/support/package-root.js";
import { detection } from "../../src/tasks/detection/index.js";
import { scenes as kind } from "../../src/tasks/detection/kind.js";
import { bytesOf, refusal, workspace } from "../workflows/harness.js";
import { predictRecords, writeTree } from "../workflows/pictures.js";
import { configKeys } from "./config-keys.js";

const { path, write } = workspace();
afterEach(() => vi.unstubAllEnvs());

const CLASSES = ["cross", "disc", "triangle"];
const EDGES = ["left", "top", "right", "bottom"];
const SIZE = { width: 96, height: 64 };
const bundled = (...parts) => packagePath("datasets", "scenes", ...parts);
const scenes = await Promise.all(
  readdirSync(bundled("images"))
    .slice(0, 12)
    .map(async (name) => ({
      name,
      picture: await sharp(bundled("images", name))
        .resize({ ...SIZE, fit: "fill" })
        .toBuffer(),
      text: readFileSync(bundled("labels", name.replace("png", "txt")), "utf8"),
    })),
);

function folderOf(chosen) {
  const files = chosen.flatMap(({ name, picture, text }) => [
    [name, picture],
    [name.replace("png", "txt"), text],
  ]);
  const names = { "classes.txt": CLASSES.join("\n") };
  return writeTree(path("scenes"), { ...names, ...Object.fromEntries(files) });
}

const data = folderOf(scenes);
const source = write(
  "base.json",
  JSON.stringify({
    task: "detection",
    image: { size: 16 },
    augment: ["flip", "shift"],
    detection: { anchors: 2, minScore: 0.001, maxBoxes: 20 },
    network: { layers: [{ conv2d: { filters: 6, kernel: 4, stride: 4, activation: "relu" } }] },
    training: { epochs: 12, batchSize: 4, optimizer: { adam: { learningRate: 0.02 } } },
  }),
);
const trainWith = (request = {}) => train({ source, data, out: path("model.zip"), ...request });

let model = "";
beforeAll(async () => {
  ({ model } = await trainWith());
});

async function boxesFor(from, request = {}, zip = model) {
  const { records } = await predictRecords(zip, from, request);
  return records.map((row) => ({ ...row, path: basename(row.path) }));
}

describe("no skew", () => {
  test("a picture's boxes are the same alone, among others and in memory", async () => {
    const { name, picture } = scenes[5];
    const alone = await boxesFor(join(data, name));
    expect(alone).toEqual((await boxesFor(data)).filter((row) => row.path === name));
    const { predictions } = await (await loadServed(model)).predict([{ image: picture }]);
    const [{ boxes }] = predictions;
    expect(JSON.parse(boxes).map(({ left }) => left)).toEqual(alone.map(({ left }) => +left));
  });

  test("held-out pictures change neither the anchors, the scaling nor the weights", async () => {
    const [few, set] = [scenes.slice(0, 4), ["data.split={test: 0.25, validation: 0.25}"]];
    const marked = (scene) => ({ ...scene, text: "0 0.5 0.5 0.3 0.3" });
    const fittedOn = async (chosen) => {
      const saved = await loadModel((await trainWith({ data: folderOf(chosen), set })).model);
      return JSON.stringify([saved.pipeline, saved.weightsSha256]);
    };
    const original = await fittedOn(few.map(marked));
    let withoutEffect = 0;
    for (const [index, { name }] of few.entries()) {
      const odd = { ...scenes[9], name, text: "0 0.5 0.5 0.9 0.8\n0 0.2 0.2 0.1 0.1" };
      withoutEffect += (await fittedOn(few.map(marked).with(index, odd))) === original ? 1 : 0;
    }
    expect(withoutEffect).toBe(2);
  });
});

test("one truth: train, evaluate and predict agree", async () => {
  const trained = await trainWith({ set: [`data.test.path=${data}`] });
  const result = await evaluate({ model, data, require: ["map50[disc]>=0", "map>0.9"] });
  expect(trained.metrics).toEqual(result.metrics);
  expect(result.requirements.map(({ passed }) => passed)).toEqual([true, false]);

  const [rows, scores] = [await boxesFor(data), new BoxScores(CLASSES)];
  const numbersOf = (row) => Object.fromEntries([...EDGES, "score"].map((key) => [key, +row[key]]));
  for (const { name, text } of scenes) {
    const own = rows.filter((row) => row.path === name);
    const found = own.map((row) => ({ label: row.prediction, ...numbersOf(row) }));
    scores.add(parseYolo(text, name, SIZE, CLASSES), found);
  }
  expect(result.metrics.map50).toBeGreaterThan(0);
  expect(measureAll(scores.outcomes())).toMatchObject(result.metrics);
});

describe("same bits", () => {
  test("from another folder, on any threads and instruction set", async () => {
    for (const [index, isa] of engineInfo().availableIsas.entries()) {
      vi.stubEnv("LATHE_ISA", isa);
      const again = await trainWith({ data: folderOf(scenes), threads: 1 + 2 * index });
      expect(bytesOf(again.model).equals(bytesOf(model)), isa).toBe(true);
    }
  });

  test("after an interrupt and a resume, which a changed box forbids", async () => {
    const [out, controller] = [path("model.zip"), new AbortController()];
    const interrupted = trainWith({
      out,
      set: ["training.checkpoint.everySteps=2"],
      signal: controller.signal,
      onCheckpoint: () => controller.abort("enough"),
    });
    await expect(interrupted).rejects.toBe("enough");
    const changed = folderOf(scenes.with(0, { ...scenes[0], text: "" }));
    const { message } = await refusal(trainWith({ data: changed, out, resume: true }));
    expect(message).toContain("the data has changed");
    expect((await trainWith({ out, resume: true })).resumedAtStep).toBe(2);
    expect(bytesOf(out).equals(bytesOf(model))).toBe(true);
  });

  test("from the config that check spells out", async () => {
    const spelt = write("spelt.json", JSON.stringify((await check({ source, data })).config));
    const again = await train({ source: spelt, out: path("model.zip") });
    expect(again.weightsSha256).toBe((await loadModel(model)).weightsSha256);
  });
});

describe("nothing lost in silence", () => {
  const spoilt = folderOf([
    ...scenes,
    { name: "bad-1.png", picture: "text", text: "" },
    { ...scenes[0], name: "bad-2.png", text: "0 0.5" },
  ]);

  test("train and evaluate refuse or report a bad picture and a bad annotation", async () => {
    const workflows = [
      async (onBadRow) => {
        const set = [`data.onBadRow=${onBadRow}`];
        const { rows, warnings } = await trainWith({ data: spoilt, set });
        return { rows: rows.train, rejected: rows.rejected, warnings };
      },
      (onBadRow) => evaluate({ model, data: spoilt, onBadRow }),
    ];
    for (const workflow of workflows) {
      expect((await refusal(workflow("fail"))).message).toContain("bad-1.png");
      const { rows, rejected, warnings } = await workflow("skip");
      expect([rows, rejected]).toEqual([scenes.length, 2]);
      expect(JSON.stringify(warnings)).toMatch(/bad-1\.png.*bad-2\.txt, line 1/);
    }
  });

  test("a picture without a box keeps its row", async () => {
    const strict = await trainWith({ set: ["detection.minScore=1"] });
    const { rows, records } = await predictRecords(strict.model, spoilt, { onBadRow: "skip" });
    expect(rows).toEqual({ read: 14, written: 13, rejected: 1 });
    expect(records[0]).toMatchObject({ prediction: "", score: "", left: "" });
  });

  test("--draw keeps pictures of one name apart, at their own size", async () => {
    const [draw, { name, picture }] = [path("drawn"), scenes[0]];
    await boxesFor([join(data, name), join(spoilt, name)], { draw });
    expect(readdirSync(draw).sort()).toEqual(["scene-001-2.boxes.png", "scene-001.boxes.png"]);
    const drawn = sharp(join(draw, "scene-001.boxes.png")).removeAlpha();
    expect(await drawn.metadata()).toMatchObject(SIZE);
    expect((await drawn.raw().toBuffer()).equals(await sharp(picture).raw().toBuffer())).toBe(
      false,
    );
    expect((await refusal(boxesFor(data, { draw: data }))).code).toBe("output-is-input");
  });
});

describe("no dead key", () => {
  const otherBoxes = folderOf(scenes.map((scene) => ({ ...scene, text: scenes[0].text })));
  const trials = {
    "data.labels": [`data.labels=${otherBoxes}`],
    "data.classes": ["data.classes=[a, b, c]"],
    "data.test.labels": [`data.test.labels=${otherBoxes}`, `data.test.path=${data}`],
    "image.size": ["image.size=20"],
    "image.channels": ["image.channels=1"],
    "image.fit": ["image.fit=pad"],
    "detection.anchors": ["detection.anchors=[[0.2, 0.3]]"],
    "detection.minScore": ["detection.minScore=0.9"],
    "detection.maxOverlap": ["detection.maxOverlap=0"],
    "detection.maxBoxes": ["detection.maxBoxes=1"],
  };
  async function outcomeOf(set) {
    const { model: zip, metrics } =
      set.length > 0 ? await trainWith({ set }) : { model, metrics: null };
    return [metrics, await boxesFor(join(data, scenes[0].name), {}, zip)];
  }

  test("every key of its own has a trial", async () => {
    const own = (await configKeys(detection, kind)).filter((key) =>
      /^(detection|image)\./.test(key),
    );
    expect(Object.keys(trials)).toEqual(expect.arrayContaining(own));
  });

  test.each(Object.keys(trials))("%s has an effect", async (key) => {
    const [change, ...shared] = trials[key];
    expect(await outcomeOf([...shared, change])).not.toEqual(await outcomeOf(shared));
  });

  test.each([
    [["image.fit=crop"], /fit/],
    [["data.maxPixels=9"], /limit is 9 pixels/],
    [["network.layers=[flatten]"], /a grid of/],
    [["network.layers=[{output: {loss: mse}}]"], /loss of its own/],
  ])("%j is refused", async (set, message) => {
    expect((await refusal(trainWith({ set }))).message).toMatch(message);
  });
});

test("a frozen classifier is cut at its last grid, and serves as the body", async () => {
  const layers = "[{conv2d: {filters: 4, kernel: 4, stride: 4}}, flatten]";
  const set = ["image.size=16", `network.layers=${layers}`, "training.epochs=1"];
  const body = await train({ source: packagePath("datasets", "shapes"), set, out: path("b.zip") });
  const trained = await trainWith({
    set: [`network={base: {model: ${body.model}, freeze: true}}`],
  });
  const [before, after] = [await loadModel(body.model), await loadModel(trained.model)];
  expect(after.weights.get("conv2d1.weight").data).toEqual(
    before.weights.get("conv2d1.weight").data,
  );
  expect(await boxesFor(data, {}, trained.model)).not.toHaveLength(0);
});
