import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { stringify } from "yaml";
import { evaluate, predict, train } from "../../src/index.js";
import { fixture, tableOf } from "../data/formats/helpers.js";
import { bytesOf, predictText, refusal, workspace } from "./harness.js";

const { path, write } = workspace();
const CLEAN = fixture("penguins.csv");
const records = JSON.parse(readFileSync(fixture("penguins-records.json"), "utf8"));
const saved = readdirSync(fixture(".")).filter((name) => /^penguins.*(?<!csv)$/.test(name));
const files = Object.fromEntries(saved.map((name) => [name, fixture(name)]));
files["penguins.yaml"] = write("penguins.yaml", stringify(records));

const trainOn = (source, ...set) =>
  train({ source, target: "species", out: path("model.zip"), set: ["training.epochs=2", ...set] });
const predictions = async (model, data) => (await predictText(model, "", { data })).text;

let clean = {};
beforeAll(async () => {
  const { model, weightsSha256 } = await trainOn(CLEAN);
  clean = { model, weightsSha256, text: await predictions(model, CLEAN) };
});

test.each(Object.keys(files))("%s gives the clean file's weights and predictions", async (name) => {
  expect((await trainOn(files[name])).weightsSha256).toBe(clean.weightsSha256);
  expect(await predictions(clean.model, files[name])).toBe(clean.text);
  expect((await predictText(clean.model, bytesOf(files[name]))).text).toBe(clean.text);
});

test("a model of selected fields predicts from any format, nested or flat", async () => {
  const birds = records.map((bird) => ({ bird }));
  const fields = Object.fromEntries(Object.keys(records[0]).map((key) => [key, `bird.${key}`]));
  const format = JSON.stringify({ json: { records: "birds", fields } });
  const source = write("nested.json", JSON.stringify({ birds, sites: [{ id: 1 }] }));
  const { model } = await trainOn(source, `data.format=${format}`);
  const lines = write("nested.jsonl", birds.map((bird) => JSON.stringify(bird)).join("\n"));
  const flat = ["penguins.xml", "penguins.xlsx", "penguins-table.json", "penguins-zstd.parquet"];
  for (const data of [source, lines, CLEAN, ...flat.map(fixture)]) {
    expect(await predictions(model, data)).toBe(clean.text);
  }
});

test("a model of a pattern reads such lines, and CSV with a header", async () => {
  const lines = records.map((bird) => `${bird.species} on ${bird.island}\n`).join("");
  const format = JSON.stringify({ regex: { pattern: "(?<species>\\w+) on (?<island>\\w+)" } });
  const { model } = await trainOn(write("birds.log", lines), `data.format=${format}`);
  expect((await predictText(model, lines)).text).toBe(await predictions(model, CLEAN));
  const capitals = readFileSync(CLEAN, "utf8").toUpperCase();
  expect((await predictText(model, capitals)).text).toBe(await predictions(model, CLEAN));
});

test("a folder trains, evaluates and predicts as one file, and leaves no path in the zip", async () => {
  const folder = path("colonies");
  mkdirSync(folder);
  writeFileSync(join(folder, "2.json"), JSON.stringify(records.slice(0, 9)));
  writeFileSync(join(folder, "10.json"), JSON.stringify(records.slice(9)));
  const set = ["data.extensions=[json]", `data.test.path=${join(folder, "*.json")}`];
  const { model, weightsSha256, rows } = await trainOn(folder, ...set);
  expect([weightsSha256, rows.test]).toEqual([clean.weightsSha256, records.length]);
  expect(bytesOf(model).includes("colonies")).toBe(false);
  expect(await predictions(model, folder)).toBe(clean.text);
  expect((await evaluate({ model, data: folder })).rows).toBe(records.length);
  const out = join(folder, "2.json");
  expect((await refusal(predict({ model, data: folder, out }))).code).toBe("output-is-input");
});

test("predictions in Parquet are those in CSV", async () => {
  const out = path("predictions.parquet");
  await predict({ model: clean.model, data: CLEAN, out });
  expect(bytesOf(out).subarray(0, 4).toString()).toBe("PAR1");
  expect((await tableOf(out)).rows).toEqual(clean.text.trim().replaceAll(",", "|").split("\n"));
});

test("numbers saved as text follow the file's marks, and real numbers never do", async () => {
  const asText = (value) => (typeof value === "number" ? value.toLocaleString("de") : value);
  const text = JSON.stringify(records, (_, value) => asText(value));
  expect(text).toContain('"4.400"');
  expect(await predictions(clean.model, write("german.jsonl", text))).toBe(clean.text);
  const { model } = await trainOn(write("german.json", text));
  const light = (mass) =>
    predictText(model, JSON.stringify([{ ...JSON.parse(text)[1], body_mass_g: mass }]));
  expect((await light("4.125")).text).toBe((await light(4125)).text);
  expect((await light(4.125)).text).toBe((await light("4,1250")).text);
});

test("a config with --target is still a config", async () => {
  const source = write("config.json", JSON.stringify({ data: { path: CLEAN }, target: "sex" }));
  expect((await trainOn(source)).weightsSha256).toBe(clean.weightsSha256);
});

describe("names in capitals", () => {
  const inCapitals = (record) =>
    Object.fromEntries(Object.entries(record).map(([key, value]) => [key.toUpperCase(), value]));
  const bird = inCapitals(records[0]);
  const firstPrediction = () => `${clean.text.split("\n", 2).join("\n")}\n`;

  test("show that a document with a list inside is one record", async () => {
    const json = JSON.stringify({ ...bird, visits: [{ day: 1 }, { day: 2 }] });
    const elements = Object.entries(bird).map(([name, value]) => `<${name}>${value}</${name}>`);
    const xml = `<bird>${elements.join("")}<visit day="1"/><visit day="2"/></bird>`;
    for (const data of [write("bird.json", json), write("bird.xml", xml)]) {
      expect(await predictions(clean.model, data)).toBe(firstPrediction());
    }
  });

  test("let the files of a folder differ in columns that the model does not use", async () => {
    const folder = path("capitals");
    mkdirSync(folder);
    const noted = records.slice(0, 9).map((record) => ({ ...inCapitals(record), note: "seen" }));
    writeFileSync(join(folder, "1.json"), JSON.stringify(noted));
    writeFileSync(join(folder, "2.json"), JSON.stringify(records.slice(9)));
    expect(await predictions(clean.model, folder)).toBe(clean.text);
  });
});
