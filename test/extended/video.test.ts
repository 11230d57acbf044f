import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { decodeClip } from "../../src/data/video/ffmpeg.js";
import { check, evaluate, train } from "../../src/index.js";
import { loadModel } from "../../src/model/zip.js";
import { releaseFiles, versions } from "../compatibility/release-files.js";
import { form, started, written } from "../serve/helpers.js";
import { bytesOf, predictText, recordsOf, refusal, workspace } from "../workflows/harness.js";

const { path, write } = workspace();
const SIDE = 16;

/** A lossless grey clip of 4 frames a second. */
function writeClip(file, frameCount, pixelAt) {
  mkdirSync(dirname(file), { recursive: true });
  const input = Uint8Array.from({ length: frameCount * SIDE * SIDE }, (_, at) =>
    pixelAt(Math.floor(at / SIDE ** 2), Math.floor(at / SIDE) % SIDE, at % SIDE),
  );
  const source = ["-f", "rawvideo", "-pix_fmt", "gray", "-s", `${SIDE}x${SIDE}`, "-r", "4"];
  const args = ["-v", "error", ...source, "-i", "pipe:0", "-c:v", "ffv1", `file:${file}`];
  execFileSync("ffmpeg", args, { input });
  return file;
}

/** A bar that moves either way. The classes have the same frames, and differ in order alone. */
const clips = path("clips");
const clipOf = (label, index) => join(clips, label, `${index}.mkv`);
const SMALL = ["frames.size=8", "frames.channels=1"];
const trainWith = (set, request = {}) =>
  train({ source: clips, out: path("m.zip"), set: [...SMALL, ...set], ...request });
const predictionsFor = async (model, data, request = {}) =>
  recordsOf((await predictText(model, "", { data, ...request })).text);

const LEARN = ["data.split.test=0.25", "training={epochs: 150, batchSize: 4}"];
let trained = {};
let ramp = "";

beforeAll(async () => {
  for (const label of ["left", "right"]) {
    for (let index = 0; index < 8; index++) {
      const length = 5 + (index % 3);
      writeClip(clipOf(label, index), length, (frame, _, column) => {
        const place = label === "right" ? frame : length - 1 - frame;
        return column >> 1 === place + (index % 2) ? 255 - 5 * index : 0;
      });
    }
  }
  ramp = writeClip(path("ramp.mkv"), 12, (frame) => 20 * frame);
  trained = await trainWith(LEARN);
}, 120_000);

const REQUEST = { start: 0, count: 16, rate: 4, height: 1, width: 1, channels: 1, fit: "resize" };
const pixelsOf = async (file, changes) => [...(await decodeClip(file, { ...REQUEST, ...changes }))];

test("start, count and rate choose the frames, and a short clip is not padded", async () => {
  expect(await pixelsOf(ramp, {})).toHaveLength(12);
  expect(await pixelsOf(ramp, { start: 1, count: 3 })).toEqual([80, 100, 120]);
  expect(await pixelsOf(ramp, { rate: 2 })).toEqual([0, 40, 80, 120, 160, 200]);
  expect(await pixelsOf(ramp, { rate: 0.1 })).toEqual([0]);
  expect((await refusal(pixelsOf(ramp, { start: 9 }))).code).toBe("no-frames");
});

test("size, fit and channels shape each frame", async () => {
  const one = { start: 1, count: 1 };
  expect(await pixelsOf(ramp, { ...one, width: 3, fit: "pad" })).toEqual([0, 80, 0]);
  expect(await pixelsOf(ramp, { ...one, width: 3, fit: "crop" })).toEqual([80, 80, 80]);
  expect(await pixelsOf(ramp, { ...one, channels: 3 })).toEqual([80, 80, 80]);
});

test("a name like an option, a protocol or a pattern is only a name", async () => {
  const before = process.cwd();
  process.chdir(dirname(ramp));
  try {
    for (const name of ["-y.mkv", "pipe:0", "concat:a|b %d $(x).mkv"]) {
      cpSync(ramp, name);
      expect(await pixelsOf(name, {})).toHaveLength(12);
    }
  } finally {
    process.chdir(before);
  }
});

test("a playlist is not followed, and the time is limited", async () => {
  const list = write("list.mp4", `ffconcat version 1.0\nfile ${relative(dirname(ramp), ramp)}\n`);
  expect((await refusal(pixelsOf(list, {}))).code).toBe("unreadable-clip");
  const late = await refusal(decodeClip(ramp, REQUEST, { seconds: 0.001 }));
  expect(late.message).toContain("did not finish within");
});

test("the default network learns the direction of motion", () => {
  expect(trained.rows).toMatchObject({ read: 16, train: 12, test: 4 });
  expect(trained.metrics.accuracy).toBe(1);
});

test("no skew and one truth: a clip alone, among longer ones, and in evaluate", async () => {
  const { model } = trained;
  const together = await predictionsFor(model, clips, { keep: ["label"] });
  const [alone] = await predictionsFor(model, clipOf("left", 3));
  expect(together[3]).toMatchObject(alone);
  const over = predictionsFor(model, clips, { out: clipOf("left", 0), format: "csv" });
  expect((await refusal(over)).code).toBe("output-is-input");
  const losses = together.map((row) => -Math.log(row[`probability[${row.label}]`]));
  const { metrics } = await evaluate({ model, data: clips, report: [path("r.html")] });
  expect(metrics.logLoss).toBeCloseTo(losses.reduce((a, b) => a + b) / losses.length, 7);
});

test("same bits: on other threads, and from the config that check spells out", async () => {
  const again = await trainWith(LEARN, { threads: 3 });
  expect(bytesOf(again.model).equals(bytesOf(trained.model))).toBe(true);
  const { config } = await check({ source: clips, set: [...SMALL, ...LEARN] });
  const spelt = await train({
    source: write("c.json", JSON.stringify(config)),
    out: path("m.zip"),
  });
  expect(spelt.weightsSha256).toBe(trained.weightsSha256);
});

test("the frames' keys reach the model, and those of images are refused", async () => {
  const frames = "frames={start: 0.5, count: 2, rate: 2, size: [4, 6], channels: 3, fit: pad}";
  const { model } = await trainWith([frames, "training.epochs=1"]);
  expect((await loadModel(model)).pipeline).toMatchObject({
    frames: { start: 0.5, count: 2, rate: 2 },
    images: { input: { layout: { height: 4, width: 6, channels: 3, fit: "pad" } } },
  });
  await train({ source: clips, from: model, out: path("m.zip") });
  for (const key of ["augment=[flip]", "image.size=4", "data.maxPixels=9"]) {
    expect((await refusal(trainWith([key]))).code).toBe("unknown-key");
  }
});

test("nothing lost in silence: empty and cut-off clips are named", async () => {
  const source = path("spoilt");
  cpSync(clips, source, { recursive: true });
  const whole = readFileSync(ramp);
  writeFileSync(join(source, "left", "empty.mp4"), "");
  writeFileSync(join(source, "right", "cut.mkv"), whole.subarray(0, whole.length - 200));
  const error = await refusal(trainWith([], { source }));
  expect(error.message).toMatch(/empty\.mp4.*cannot decode.*cut\.mkv/);
  const { rows } = await trainWith(["data.onBadRow=skip", "training.epochs=1"], { source });
  expect(rows).toMatchObject({ read: 18, rejected: 2 });
});

test("messages speak of clips", async () => {
  const alike = await refusal(trainWith(["data.pattern=(mkv)"]));
  expect(alike.message).toContain('every training clip has the label "mkv"');
  const unlabelled = await refusal(trainWith([], { source: join(clips, "left") }));
  expect(unlabelled.message).toContain("these clips have no labels");
  expect(unlabelled.hint).not.toContain("data.labels");
  const unknown = await refusal(predictionsFor(trained.model, clips, { keep: ["id"] }));
  expect(unknown.message).toContain("clips have no column");
});

test("a served model takes clips as uploads, and names one that is broken", async () => {
  const file = clipOf("left", 0);
  const { upload } = await started(trained.model);
  const { body } = await upload(form(["files", readFileSync(file), file]));
  expect(body.predictions).toEqual(await written(trained.model, "", { data: file }));
  const { error } = (await upload(form(["files", "words", "b.mkv"]))).body;
  expect([error.code, error.message.split(":")[0]]).toEqual(["unreadable-clip", "b.mkv"]);
});

test.each(versions)("the model of release %s predicts as it did", async (version) => {
  const { json, expectPredictions } = releaseFiles(version);
  await expectPredictions("models/video.zip", json("models.json").video, "video");
});
