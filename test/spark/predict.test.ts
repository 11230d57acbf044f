import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { beforeAll, describe, expect, test } from "vitest";
import { predict, train } from "../../src/index.js";
import {
  asClass,
  COLUMNS,
  collector,
  csv,
  linesOf,
  refusal,
  sampleLines,
  workspace,
} from "../workflows/harness.js";
import { InProcessCluster } from "./in-process-cluster.js";

const { path, write, trainOn } = workspace();
const onSpark = () => ({ spark: { cluster: new InProcessCluster({ linesPerPartition: 7 }) } });
const set = ["training.epochs=1"];
let model = "";

beforeAll(async () => {
  ({ model } = await trainOn(csv(COLUMNS, sampleLines(100, asClass)), { set }));
});

async function outcome(request) {
  const output = collector();
  const result = await predict({ model, stdout: output.stream, ...request });
  const files = [request.out, request.rejects].map((file) => file && readFileSync(file, "latin1"));
  // The order of warnings follows the cuts between batches.
  return { ...result, warnings: new Set(result.warnings), text: output.text(), files };
}

async function expectSame(request) {
  const spread = await outcome({ ...request, ...onSpark() });
  expect(spread).toEqual(await outcome(request));
  expect(spread.rows.written).toBeGreaterThan(0);
  return spread;
}

const messyLines = linesOf(40, (row) => {
  const a = { 11: "oops", 12: "", 30: "" }[row] ?? row / 40;
  return row === 20 ? "short" : `"=r${row}\n1,2,red",${a},0.5,${row % 9 ? "red" : "teal"}`;
});
const messy = () => write("messy.csv", csv("id,a,b,colour", messyLines));

describe("predict on a cluster equals predict on one machine", () => {
  test.each([
    ["CSV", {}],
    ["JSON Lines", { format: "jsonl" }],
    ["Parquet", { out: path("out.parquet") }],
    ["contributions", { explain: true }],
    ["a layer", { layer: "dense1" }],
  ])("in %s, with its rejects and warnings", async (_, request) => {
    const { rows } = await expectSame({
      data: [messy()],
      keep: ["id"],
      rejects: path("rejects.csv"),
      ...request,
    });
    expect(rows).toEqual({ read: 40, written: 38, rejected: 2 });
  });

  test("in the refusal of the first bad row", async () => {
    const request = { data: [messy()] };
    const spread = await refusal(outcome({ ...request, ...onSpark() }));
    const local = await refusal(outcome(request));
    expect([spread.message, spread.hint]).toEqual([local.message, local.hint]);
  });

  test("when only the first partition shows the decimal comma", async () => {
    const lines = linesOf(30, (row) => (row === 0 ? "0,5;0,25;red" : "1,125;1,250;blue"));
    await expectSame({ data: [write("commas.csv", csv("a;b;colour", lines))] });
  });

  test("for files of several formats", async () => {
    const records = linesOf(20, (row) => JSON.stringify({ colour: "red", b: 1, a: row / 20 }));
    const data = [write("a.jsonl", records.join("\n")), write("b.csv", "B,a,colour\n1,1,red\n")];
    await expectSame({ data });
    await expectSame({ data: [...data, write("c.json", `[${records}]`)] });
  });

  test("for a column of text", async () => {
    const lines = linesOf(40, (row) => `"a ${row % 2 ? "good" : "bad"}\nfilm ${row}",${row % 2}`);
    const source = write("reviews.csv", csv("review,y", lines));
    const keys = { data: { path: source }, target: "y", text: { column: "review" } };
    const config = write("text.json", JSON.stringify(keys));
    const trained = await train({ source: config, out: path("text.zip"), set });
    await expectSame({ model: trained.model, data: [source] });
  });

  test("for a file per series, while series in one table are refused", async () => {
    const folder = path("series");
    for (const [label, slope] of Object.entries({ up: 1, down: -1 })) {
      mkdirSync(join(folder, label), { recursive: true });
      for (const length of [3, 4, 5]) {
        const steps = linesOf(length, (step) => step * slope);
        writeFileSync(join(folder, label, `${length}.csv`), csv("v", steps));
      }
    }
    const trainOnSeries = (data) => {
      const config = write("series.json", JSON.stringify({ data, target: "y" }));
      return train({ source: config, out: path("series.zip"), set });
    };
    const sequence = { layout: "files", labels: { folder: true } };
    const ofFiles = await trainOnSeries({ path: folder, sequence });
    const request = { model: ofFiles.model, data: [folder], keep: ["y"] };
    expect((await expectSame(request)).text).toContain("up/3,up,");

    const steps = linesOf(40, (row) => `${row % 10},${row},${row % 2}`);
    const table = write("steps.csv", csv("id,v,y", steps));
    const ofTable = await trainOnSeries({ path: table, sequence: { by: "id" } });
    const error = await refusal(outcome({ model: ofTable.model, data: [table], ...onSpark() }));
    expect(error.hint).toContain("series in a table");
  });

  test("for a folder of pictures, one of them damaged", async () => {
    const folder = path("pictures");
    for (const background of ["red", "blue"]) {
      mkdirSync(join(folder, background), { recursive: true });
      for (const width of [8, 9, 10]) {
        const picture = sharp({ create: { width, height: 8, channels: 3, background } });
        await picture.toFile(join(folder, background, `${width}.png`));
      }
    }
    const trained = await train({ source: folder, out: path("pictures.zip"), set });
    writeFileSync(join(folder, "red", "0.png"), "no picture");
    const request = { model: trained.model, data: [folder], keep: ["label"], onBadRow: "skip" };
    expect((await expectSame(request)).rows).toEqual({ read: 7, written: 6, rejected: 1 });
  });
});

test.each([
  ["standard input", { data: [] }],
  ["--rolling", { rolling: true }],
  ["a URI as --out", { out: "hdfs://store/out.csv" }],
])("predict on a cluster refuses %s by name", async (name, request) => {
  const error = await refusal(outcome({ data: [messy()], ...request, ...onSpark() }));
  expect(error.message).toContain(name);
});
