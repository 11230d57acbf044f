import { readdirSync, readFileSync, renameSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import {
  describeArray,
  loadArray,
  loadArrays,
  loadDataSet,
  saveArray,
  saveArrays,
  saveDataSet,
} from "../../../src/ndarray/files/index.js";
import { NDArray } from "../../../src/ndarray/ndarray.js";
import {
  arrayOf,
  contents,
  contentsByName,
  counting,
  maskedDataSet,
  temporaryFolder,
} from "./helpers.js";

const folder = temporaryFolder();
const path = (name) => join(folder, name);
const grid = counting("float64", [2, 3]);

describe("arrays", () => {
  test.each([
    ["a.npy", "npy"],
    ["a.NPZ", "npz"],
    ["a.csv", "csv"],
    ["a.safetensors", "safetensors"],
    ["a.bin", "nd4j"],
  ])("%s is saved as %s", async (name, format) => {
    await saveArray(path(name), grid);
    expect(contents(await loadArray(path(name)))).toEqual(contents(grid));
    expect(await describeArray(path(name))).toEqual({ format, shape: [2, 3], dtype: "float64" });
  });

  test("content outranks the extension", async () => {
    await saveArray(path("b.npy"), grid);
    renameSync(path("b.npy"), path("b.csv"));
    expect(contents(await loadArray(path("b.csv")))).toEqual(contents(grid));
  });

  test.each([
    { format: "npy" },
    { format: "nd4j" },
    { format: "nd4j-serde" },
    { format: "nd4j-serde", compress: true },
  ])("the shape of %j needs no values", async (options) => {
    await saveArray(path("cut"), counting("int32", [300, 200]), options);
    truncateSync(path("cut"), 200);
    expect(await describeArray(path("cut"))).toMatchObject({ shape: [300, 200], dtype: "int32" });
    await expect(loadArray(path("cut"))).rejects.toMatchObject({ code: "damaged-array-file" });
  });

  test.each(["npz", "safetensors"])("%s keeps any name", async (extension) => {
    const names = ["__proto__", "layer/0.weight", "10", "猫"];
    const file = path(`names.${extension}`);
    await saveArrays(file, Object.fromEntries(names.map((name) => [name, grid])));
    expect(Object.keys(await loadArrays(file)).sort()).toEqual(names.sort());
    await expect(loadArray(file)).rejects.toThrow(/holds 4 arrays/);
  });

  const vast = new NDArray({ ...grid, shape: [2 ** 20, 2 ** 20], strides: [0, 0] });

  test.each([
    ["unknown-format", "c.xyz", (file) => saveArray(file, grid)],
    ["unknown-format", "c.npy", (file) => saveArray(file, grid, { format: "numpy" })],
    ["bad-option", "c.npy", (file) => saveArray(file, grid, { compress: true })],
    ["not-an-array", "c.npy", (file) => saveArray(file, [1, 2])],
    ["file-too-large", "c.npy", (file) => saveArray(file, vast)],
    ["one-array-only", "c.npy", (file) => saveArrays(file, { grid })],
    ["bad-array-name", "c.safetensors", (file) => saveArrays(file, { __metadata__: grid })],
    ["bad-array-name", "c.bin", (file) => saveArrays(file, { grid })],
    ["bad-data-set", "c.npz", (file) => saveDataSet(file, { labels: grid })],
  ])("a save refused as %s leaves %s as it was", async (code, name, save) => {
    writeFileSync(path(name), "earlier");
    const before = readdirSync(folder);
    await expect(save(path(name))).rejects.toMatchObject({ code, at: { file: path(name) } });
    expect(readFileSync(path(name), "utf8")).toBe("earlier");
    expect(readdirSync(folder)).toEqual(before);
  });

  test.each([loadArray, describeArray])("a missing file is named", async (load) => {
    await expect(load(path("absent.npy"))).rejects.toThrow(/absent.npy: no such file/);
  });
});

describe("data sets", () => {
  test.each(["set.npz", "set.safetensors", "set.bin"])("%s keeps every part", async (name) => {
    await saveDataSet(path(name), maskedDataSet());
    expect(contentsByName(await loadDataSet(path(name)))).toEqual(contentsByName(maskedDataSet()));
    await saveDataSet(path(name), { features: grid, labels: undefined });
    expect(Object.keys(await loadDataSet(path(name)))).toEqual(["features"]);
  });

  test("the version is stored", async () => {
    await saveDataSet(path("version.npz"), { features: grid });
    const { latheDataSetVersion } = await loadArrays(path("version.npz"));
    expect(contents(latheDataSetVersion).values).toEqual([1]);
  });

  test.each([
    [{ label: grid }, /no part named "label"/],
    [{ labels: counting("int32", [3]) }, /"labels" has the shape \[3\] and "features" \[2, 3\]/],
    [{ latheDataSetVersion: arrayOf("int32", [], [2]) }, /version 2, and this Lathe reads 1/],
  ])("loading refuses case %#", async (others, message) => {
    await saveArrays(path("odd.npz"), { features: grid, ...others });
    await expect(loadDataSet(path("odd.npz"))).rejects.toThrow(message);
  });
});
