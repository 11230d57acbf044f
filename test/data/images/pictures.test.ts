import {
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join, relative } from "node:path";
import sharp from "sharp";
import { afterEach, describe, expect, test, vi } from "vitest";
import { PixelCache } from "../../../src/data/images/cache.js";
import { ImageFitter } from "../../../src/data/images/fit.js";
import { imageFiles, looksLikeImages } from "../../../src/data/images/index.js";
import { DataLog } from "../../../src/data/log.js";
import { isMapped } from "../../../src/engine/mapped-file.js";
import { range } from "../../../src/support/lists.js";
import golden from "../../fixtures/resize.json";
import { folderOf, readAll } from "./helpers.js";

const raw = (values, width, height, channels) =>
  sharp(Array.isArray(values) ? Uint8Array.from(values) : values, {
    raw: { width, height, channels },
  });
const plain = (background, width = 8, height = 8) =>
  sharp({ create: { width, height, channels: 3, background } });
const noise = () =>
  raw(
    range(64 * 64 * 3).map((at) => (at * at) % 251),
    64,
    64,
    3,
  );
const distance = (left, right) => Math.max(...left.map((value, at) => Math.abs(value - right[at])));
const onePixel = { image: { size: 1 } };
const dot = await plain("red").png().toBuffer();

afterEach(() => vi.unstubAllEnvs());

describe("decoding", () => {
  test("reads five formats by their content, whatever their names", async () => {
    const formats = ["jpeg", "png", "webp", "tiff", "gif"];
    const files = formats.map((format) => [`${format}.dat`, plain("#c86432").toFormat(format)]);
    const path = await folderOf(Object.fromEntries(files));
    const { images } = await readAll({ path: path() }, onePixel);
    expect(images).toHaveLength(5);
    for (const image of images) {
      expect(distance(image, [200, 100, 50])).toBeLessThanOrEqual(3);
    }
  });

  test("turns a JPEG as its EXIF says, before fitting it", async () => {
    const stored = [0, 40, 80, 120, 160, 200, 50, 90, 130, 170, 210, 250];
    const jpeg = raw(stored, 6, 2, 1).withMetadata({ orientation: 6 }).jpeg({ quality: 100 });
    const path = await folderOf({ "a.jpg": jpeg });
    const { images } = await readAll({ path: path() }, { image: { size: [6, 2], channels: 1 } });
    const clockwise = [50, 0, 90, 40, 130, 80, 170, 120, 210, 160, 250, 200];
    expect(distance(images[0], clockwise)).toBeLessThanOrEqual(2);
  });

  test("reads red CMYK as red", async () => {
    const path = await folderOf({ "a.jpg": plain("red").toColourspace("cmyk").jpeg() });
    expect((await sharp(path("a.jpg")).metadata()).space).toBe("cmyk");
    const { images } = await readAll({ path: path() }, onePixel);
    // Ink cannot make a screen's pure red.
    expect(distance(images[0], [255, 0, 0])).toBeLessThan(60);
  });

  test("lays alpha over white, whatever colour is under it", async () => {
    const twoPixels = (hidden) => raw([...hidden, 0, 0, 0, 0, 255], 2, 1, 4);
    const path = await folderOf({
      "a.png": twoPixels([255, 0, 0]).png(),
      "b.png": twoPixels([0, 90, 0]).png({ palette: true }),
      "c.png": twoPixels([9, 9, 9]).toColourspace("b-w").png(),
      "d.png": twoPixels([0, 0, 200]).toColourspace("rgb16").png(),
      "e.png": twoPixels([9, 9, 9]).toColourspace("grey16").png(),
    });
    expect((await sharp(path("b.png")).metadata()).isPalette).toBe(true);
    const { images } = await readAll({ path: path() }, { image: { size: [1, 2] } });
    expect(images).toEqual(Array(5).fill([255, 255, 255, 0, 0, 0]));
  });

  test("scales 16-bit grey to three channels, without clipping", async () => {
    const grey = raw(Uint16Array.of(0, 13107, 65535), 3, 1, 1).toColourspace("grey16");
    const path = await folderOf({ "a.png": grey.png() });
    expect(await sharp(path("a.png")).metadata()).toMatchObject({ depth: "ushort", channels: 1 });
    const { images } = await readAll({ path: path() }, { image: { size: [1, 3] } });
    expect(images).toEqual([[0, 0, 0, 51, 51, 51, 255, 255, 255]]);
  });

  test("converts a colour profile to sRGB, at 8 bits and at 16", async () => {
    const path = await folderOf({
      "a.png": plain("#c86432").withIccProfile("p3").png(),
      "b.png": plain("#c86432").toColourspace("rgb16").withIccProfile("p3").png(),
    });
    const { images } = await readAll({ path: path() }, onePixel);
    expect(distance(images.flat(), [200, 100, 50, 200, 100, 50])).toBeLessThanOrEqual(2);
  });

  test("names empty and cut files, or skips and counts them", async () => {
    const jpeg = await noise().jpeg().toBuffer();
    const png = await noise().png().toBuffer();
    const path = await folderOf({
      "a.jpg": "",
      "b.jpg": jpeg.subarray(0, jpeg.length / 2),
      "c.jpg": dot,
      "d.png": png.subarray(0, png.length / 2),
      "e.png": '<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"/>',
    });
    await expect(readAll({ path: path() })).rejects.toThrow(`${path("a.jpg")}: the file is empty`);
    const log = new DataLog({ onBadRow: "skip" });
    const { loaded, images, warnings } = await readAll({ path: path() }, { ...onePixel, log });
    expect({ loaded, images }).toEqual({ loaded: [2], images: [[255, 0, 0]] });
    expect(warnings).toEqual([
      "left out 4 rows",
      expect.stringContaining("a.jpg: the file is empty"),
      expect.stringContaining("b.jpg: the picture is damaged"),
      expect.stringContaining("d.png: the picture is damaged"),
      expect.stringContaining("e.png: the content is not JPEG"),
    ]);
  });

  test("checks the pixel limit before decoding, and for a cached picture too", async () => {
    const png = await noise().png().toBuffer();
    const path = await folderOf({ "whole.png": png, "cut.png": png.subarray(0, png.length / 2) });
    expect((await readAll({ path: path("whole.png"), maxPixels: 4096 })).loaded).toEqual([0]);
    for (const name of ["whole.png", "cut.png"]) {
      const reading = readAll({ path: path(name), maxPixels: 4095 });
      await expect(reading).rejects.toThrow("is 64 x 64, and the limit is 4095 pixels");
    }
  });

  test("gives a table's line for a file that it names, and stops when told to", async () => {
    const path = await folderOf({ "a.png": dot });
    const paths = [path("a.png"), path("gone.png")];
    const placeOf = (index) => ({ file: "t.csv", line: index + 2 });
    const layout = { height: 1, width: 1, channels: 3, fit: "resize" };
    await expect(
      imageFiles(paths, { placeOf }).load([0, 1], layout, new DataLog()),
    ).rejects.toThrow(`t.csv, line 3: ${paths[1]}: no such file`);
    const stopped = imageFiles(paths, { signal: AbortSignal.abort(new Error("stop")) });
    await expect(stopped.load([0], layout, new DataLog())).rejects.toThrow("stop");
  });
});

describe("finding and labelling", () => {
  test("labels by the first folder, in order of name, and counts what it passes over", async () => {
    const path = await folderOf({
      "dog/10.png": dot,
      "dog/2.png": dot,
      "cat/indoor/1.png": dot,
      "cat/._1.jpg": "x",
      "cat/notes.txt": "x",
      ".DS_Store": "x",
      ".ipynb_checkpoints/1.png": dot,
    });
    mkdirSync(path("emu"));
    symlinkSync(path("dog"), path("dog/again"));
    const { ids, labels, warnings } = await readAll({ path: path() });
    const names = ids.map((id) => relative(path(), id));
    expect(names).toEqual(["cat/indoor/1.png", "dog/2.png", "dog/10.png"]);
    expect(labels).toEqual(["cat", "dog", "dog"]);
    expect(warnings).toEqual([
      expect.stringContaining("passed over 3 hidden items"),
      expect.stringMatching(/passed over 1 file other than .*notes\.txt$/),
      expect.stringMatching(/passed over 1 folder without a picture: .*emu$/),
    ]);
  });

  test("files, globs and folders with a stray picture have no labels", async () => {
    const path = await folderOf({ "a/1.png": dot, "a/x.txt": "x", "stray.png": dot });
    const listed = await readAll({ path: [path("stray.png"), path("a/*")] });
    expect(listed.ids).toEqual([path("stray.png"), path("a/1.png")]);
    expect(listed.labels).toBeUndefined();
    const { whyUnlabelled } = await readAll({ path: path() });
    expect(whyUnlabelled).toBe(`${path("stray.png")} is not in a class folder`);
  });

  test("warns when the classes are named like splits", async () => {
    const path = await folderOf({ "train/a/1.png": dot, "test/a/1.png": dot });
    expect((await readAll({ path: path() })).warnings[0]).toContain("count as classes");
  });

  test("finds labels in names, and refuses what it cannot use", async () => {
    const path = await folderOf({
      "cat_1.png": dot,
      "dog_1.png": dot,
      "7.png": dot,
      "t/a.txt": "",
    });
    const source = { path: path(), pattern: "^([a-z]+)_" };
    const log = new DataLog({ onBadRow: "skip" });
    expect((await readAll(source, { log })).labels).toEqual(["cat", "dog"]);
    expect(log.rejected).toBe(1);
    for (const [change, message] of [
      [{}, "7.png: the pattern"],
      [{ pattern: "^[a-z]+" }, "has no group"],
      [{ pattern: "(" }, "is not a regular expression"],
      [{ labels: "x" }, "labels has no effect"],
      [{ path: path("t") }, "there is no picture here"],
      [{ path: path("gone") }, "no such file"],
      [{ path: [path(), path("7.png")] }, "names this file twice"],
    ]) {
      await expect(readAll({ ...source, ...change })).rejects.toThrow(message);
    }
  });

  test("tells images from tables", async () => {
    const path = await folderOf({
      "p/a/1": dot,
      "t/1.csv": "a",
      "t/2.csv": "a",
      "t/plot.png": dot,
    });
    const names = ["p", "p/a/1", "t/*.png", "t", "t/1.csv", "t/*.csv", "gone.csv"];
    const answers = await Promise.all(names.map((name) => looksLikeImages(path(name))));
    expect(answers).toEqual([true, true, true, false, false, false, false]);
  });
});

describe("fitting", () => {
  const bytesOf = (text) => [...Buffer.from(text, "base64")];
  const fitted = (values, shape, layout) => [
    ...new ImageFitter(layout).fit({ ...shape, pixels: Uint8Array.from(values) }),
  ];

  test.each(golden.cases)("matches Pillow from $from to $to", ({ from, to, ...expected }) => {
    const input = bytesOf(expected.input);
    expect(fitted(input, from, { ...to, fit: "resize" })).toEqual(bytesOf(expected.resized));
    expect(fitted(input, from, { ...from, channels: 1 })).toEqual(bytesOf(expected.grey));
  });

  test("crops to the centre, and pads with black", () => {
    const values = [1, 2, 3, 4, 5, 6, 7, 8];
    const wide = { height: 2, width: 4, channels: 1 };
    const tall = { height: 4, width: 2, channels: 1 };
    const square = (side, how) => ({ height: side, width: side, channels: 1, fit: how });
    expect(fitted(values, wide, square(2, "crop"))).toEqual([2, 3, 6, 7]);
    expect(fitted(values, tall, square(2, "crop"))).toEqual([3, 4, 5, 6]);
    expect(fitted(values, wide, square(4, "pad"))).toEqual([0, 0, 0, 0, ...values, 0, 0, 0, 0]);
    expect(fitted(Array(8).fill(9), tall, square(2, "pad"))).toEqual([9, 0, 9, 0]);
  });
});

describe("the cache", () => {
  async function freshCache() {
    const folder = (await folderOf({}))();
    vi.stubEnv("LATHE_CACHE", folder);
    const entries = readdirSync.bind(null, folder, { recursive: true });
    return () =>
      entries()
        .filter((name) => /\.v\d+$/.test(name))
        .map((name) => join(folder, name));
  }

  test("gives the same bytes cold, warm, torn, off, unwritable and on disk", async () => {
    const entries = await freshCache();
    const path = await folderOf({ "a.jpg": noise().jpeg(), "b.png": dot });
    const read = (context) => readAll({ path: path() }, { image: { size: 9 }, ...context });
    const cold = await read();
    expect(entries()).toHaveLength(2);
    expect((await read()).images).toEqual(cold.images);
    for (const entry of entries()) {
      writeFileSync(entry, readFileSync(entry).fill(7, 100));
    }
    expect((await read()).images).toEqual(cold.images);
    const spilled = await read({ memoryLimit: 300 });
    expect([isMapped(cold.pixels), isMapped(spilled.pixels)]).toEqual([false, true]);
    expect(spilled.images).toEqual(cold.images);

    writeFileSync(path("a.jpg"), dot);
    expect((await read()).images[0]).toEqual(cold.images[1]);
    vi.stubEnv("LATHE_IMAGE_CACHE_MB", "0");
    expect((await read({ image: { size: 1 } })).images[1]).toEqual([255, 0, 0]);
    expect(entries()).toHaveLength(2);
    vi.unstubAllEnvs();
    vi.stubEnv("LATHE_CACHE", path("b.png"));
    expect((await read()).images[1]).toEqual(cold.images[1]);
  });

  test("makes pixels once for each content and recipe, and keeps to its limit", async () => {
    const entries = await freshCache();
    vi.stubEnv("LATHE_IMAGE_CACHE_MB", "2");
    const make = vi.fn(async () => new Uint8Array(12_000));
    for (const recipe of ["a", "a", "b"]) {
      await new PixelCache([recipe]).pixelsOf(dot, make);
    }
    expect(make).toHaveBeenCalledTimes(2);
    for (const number of range(250)) {
      await new PixelCache([number]).pixelsOf(dot, make);
    }
    const total = entries().reduce((sum, entry) => sum + statSync(entry).size, 0);
    expect(total).toBeLessThan(2e6);
    expect(total).toBeGreaterThan(1e6);
  });
});
