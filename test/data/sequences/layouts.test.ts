import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { DataLog } from "../../../src/data/log.js";
import { view } from "../../../src/ui/views/analyze.js";
import { analyze } from "../../../src/workflows/analyze.js";
import { messages } from "../helpers.js";
import { byKey, train } from "./helpers.js";

const root = mkdtempSync(join(tmpdir(), "lathe-series-"));
afterAll(() => rmSync(root, { recursive: true }));

/** Writes the files into a new folder, and gives paths within that. */
function folderOf(files) {
  const folder = mkdtempSync(join(root, "case-"));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), String(text));
  }
  return (name) => join(folder, name);
}

const labelled = { targets: ["y"] };
const keyed = { by: "id", orderBy: "t" };

describe("a row per step", () => {
  test.each([
    ["numbers", "2", "1", "10"],
    ["codes", "002", "001", "010"],
    ["durations", "24:00", "9:59:30", "100:00"],
    ["dates", "01/02/2024", "13/01/2024", "01/03/2024"],
    ["months", "2024-02", "2023-12", "2024-10"],
  ])("rows in any order are sorted by %s (pitfall 35)", async (_, middle, first, last) => {
    const text = `id,t,v\nA,${middle},5\nB,${first},9\nA,${first},4\nA,${last},6\n`;
    const { series, later } = await train(text, keyed);
    expect(byKey(series)).toEqual({ A: { v: ["4", "5", "6"] }, B: { v: ["9"] } });
    expect([...series.steps.lines]).toEqual([4, 2, 5, 3]);
    const other = await later(`V;ID;T\n2;C;${last}\n1;C;${middle}\n`);
    expect(byKey(other)).toEqual({ C: { v: ["1", "2"] } });
  });

  test("keys may have several parts or none, and file order stands without orderBy", async () => {
    const text = "a,b,v\nx/y,z,3\nx,y/z,2\nx/y,z,1\n";
    expect([...(await train(text, { by: ["a", "b"] })).series.offsets]).toEqual([0, 2, 3]);
    expect(byKey((await train(text, {})).series)[1].v).toEqual(["3", "2", "1"]);
  });

  test("labels and static values may stand in any row, and labels need not later", async () => {
    const text = "id,t,age,v,y\nA,1,,4,\nA,2,50,5,up\nA,3,50.0,6,Up\n";
    const { series, later } = await train(text, { ...keyed, static: ["age"] }, labelled);
    expect(byKey(series)).toEqual({ A: { v: ["4", "5", "6"], age: "50", y: "up" } });
    for (const other of ["id,t,age,v\nB,1,7,8\n", "id,t,age,v,y\nB,1,7,8,up\n"]) {
      expect(byKey(await later(other))).toEqual({ B: { v: ["8"], age: "7" } });
    }
  });

  test.each([
    ["A,1,3,a", /line 4, column "t": series "A" has the time "1" twice, here and on line 2/, 2],
    ["A,2,3,b", /line 4, column "y": series "A" has two labels: "b" here and "a" on line 2/, 1],
    [",2,3,a", /line 4, column "id": the value is missing/, 2],
    ["A,,3,a", /line 4, column "t": expected a number or a time/, 2],
  ])("the row %s is named, or else reported", async (row, message, left) => {
    const text = `id,t,v,y\nA,1,1,a\nB,1,2,b\n${row}\n`;
    await expect(train(text, keyed, labelled)).rejects.toThrow(message);
    const log = new DataLog({ onBadRow: "skip" });
    const { series } = await train(text, keyed, { ...labelled, log });
    expect([series.steps.rowCount, log.rejected]).toEqual([left, 1]);
  });

  test("a log is cut up by its pattern, later too", async () => {
    const format = { regex: { pattern: String.raw`\[(?<t>.+)\] (?<id>\w+) took (?<ms>\d+)` } };
    const at = folderOf({ "a.log": "[10:02] db took 7\n[10:01] db took 5\n" });
    const { series, later } = await train({ path: at("a.log"), format }, keyed);
    expect(byKey(series)).toEqual({ db: { ms: ["5", "7"] } });
    expect(byKey(await later("[11:00] web took 1\n"))).toEqual({ web: { ms: ["1"] } });
  });

  test.each([
    [{ layout: "files", by: "id" }, "by"],
    [{ layout: "rows", orderBy: "t" }, "orderBy"],
    [{ labels: { folder: true } }, "labels.folder"],
    [{ labels: { align: "end" } }, "labels.align"],
    [{ labels: { on: "id" } }, "labels.on"],
    [{ labels: { column: "first" } }, "labels.column"],
  ])("%j is refused for its idle key", async (options, key) => {
    await expect(train("id,t\n", options)).rejects.toThrow(`data.sequence.${key} does not fit`);
  });
});

describe("a file per series", () => {
  const features = { "x/2.csv": "1\n2\n3\n\n", "x/10.csv": "4\n" };
  const read = (files, labels, more = {}) => {
    const at = folderOf({ ...features, ...files });
    const placed = { ...labels, ...(labels.path && { path: at(labels.path) }) };
    return train({ path: at("x") }, { layout: "files", labels: placed }, { ...labelled, ...more });
  };
  const rewrite = { search: "/x/", replace: "/labels/" };

  test.each([{ path: "labels" }, { rewrite }])("pairs label files by %j", async (labels) => {
    const files = { "labels/2.csv": "big cat", "labels/10.csv": "y\r\ndog\r\n" };
    const { series, later } = await read(files, labels);
    expect(byKey(series)).toEqual({
      2: { column1: ["1", "2", "3"], y: "big cat" },
      10: { column1: ["4"], y: "dog" },
    });
    const other = folderOf({ "7.csv": "8\n9\n" });
    expect(byKey(await later({ path: other("7.csv") }))).toEqual({ 7: { column1: ["8", "9"] } });

    await expect(read({ "labels/2.csv": "a" }, labels)).rejects.toThrow(/"10" has no label file/);
    await expect(read({ ...files, "labels/3.csv": "a" }, labels)).rejects.toThrow(
      /3\.csv: this label file has no partner/,
    );
    await expect(read({ ...files, "labels/2.csv": "a\nb" }, labels)).rejects.toThrow(
      /2\.csv, line 2: series "2" has two labels/,
    );
  });

  test("labels per step pair up, or are aligned", async () => {
    const files = { "labels/2.csv": "a\nb\n\n", "labels/10.csv": "c\n" };
    const labelsOf = async (keys) => byKey((await read(files, { rewrite, ...keys })).series)[2].y;
    expect(await labelsOf({ align: "start" })).toEqual(["a", "b", ""]);
    expect(await labelsOf({ align: "end" })).toEqual(["", "a", "b"]);
    await expect(labelsOf({ per: "step" })).rejects.toThrow(
      /line 2: series "2" has 2 labels.*3 st/,
    );
  });

  test("labels follow their rows into the order of time, and never shift", async () => {
    const files = { "x/2.csv": "t,v\n2,b\n1,a\n", "labels/2.csv": "second\nfirst\n" };
    const options = { layout: "files", orderBy: "t", labels: { rewrite, align: "start" } };
    const { series } = await train({ path: folderOf(files)("x") }, options, labelled);
    expect(byKey(series)).toEqual({ 2: { v: ["a", "b"], y: ["first", "second"] } });

    const ragged = folderOf({ ...files, "x/2.csv": "t,v\n2,b\n3,c,d\n1,a\n" });
    const log = new DataLog({ onBadRow: "skip" });
    await expect(train({ path: ragged("x") }, options, { ...labelled, log })).rejects.toThrow(
      /holds no series/,
    );
    expect(messages(log, "unpaired-labels")).toHaveLength(1);
  });

  test("a table gives the labels and nothing else", async () => {
    const labels = { path: "all.csv", on: "file" };
    const table = "file,leak,y\nx/10.csv,1,b\n2,0,a\n99,0,a\n";
    const { series, log, later } = await read({ "all.csv": table }, labels);
    expect(byKey(series)[10]).toEqual({ column1: ["4"], y: "b" });
    expect(messages(log, "unused-labels")).toEqual([expect.stringContaining('"99" on line 4')]);
    const other = { path: folderOf(features)("x") };
    expect((await later(other)).keys).toEqual(["2", "10"]);
    await expect(later(other, labelled)).rejects.toThrow(/lack "y"/);

    await expect(read({ "all.csv": `${table}2,0,b\n` }, labels)).rejects.toThrow(
      /line 5, column "y": series "2" has two labels: "b" here and "a" on line 3/,
    );
    await expect(read({ "all.csv": "file,y\n2,a\n" }, labels)).rejects.toThrow(/"10" has no row/);
  });

  test("folders give classes, and a file without steps is named", async () => {
    const files = { "run/1.csv": "v\n1\n", "walk/1.csv": "V\n2\n" };
    const options = { layout: "files", labels: { folder: true } };
    const { series } = await train({ path: folderOf(files)("") }, options, labelled);
    expect(byKey(series)).toEqual({
      "run/1": { v: ["1"], y: "run" },
      "walk/1": { v: ["2"], y: "walk" },
    });
    const path = folderOf({ ...files, "run/2.csv": "v\n" })("");
    await expect(train({ path }, options, labelled)).rejects.toThrow(/2\.csv: this series has no/);
  });
});

describe("a row per series", () => {
  test("rows may be ragged or padded, under a header or none", async () => {
    const text = "Sales\nid,y,t1,t2,t3\nA,up,1,,3\nB,down,4,NaN,\nC,up,5\nTotal,,10,,3\n";
    const { series, later } = await train(text, { layout: "rows", by: "id" }, labelled);
    expect(byKey(series)).toEqual({
      A: { value: ["1", "", "3"], y: "up" },
      B: { value: ["4"], y: "down" },
      C: { value: ["5"], y: "up" },
    });
    expect(byKey(await later("id,t1,t2\nD,6,7\n"))).toEqual({ D: { value: ["6", "7"] } });
    await expect(later("id,t1\nD,6\nD,7\n")).rejects.toThrow(/line 3: series "D" has two rows/);
    const bare = await train("1.5  2.5 3\n 4 5\n", { layout: "rows" });
    expect([...bare.series.offsets]).toEqual([0, 3, 5]);
  });

  test.each([
    ["first", "a,1,2\nb,3,4\n", "a,8,9\n"],
    ["last", "1,2,a\n3,a\n4,b\n5,6,7,b\n", "8,9,b\n"],
  ])("a label in the %s cell may be absent later", async (column, text, withLabel) => {
    const { series, later } = await train(text, { layout: "rows", labels: { column } }, labelled);
    expect(byKey(series)[1]).toEqual({ value: ["1", "2"], y: "a" });
    for (const other of [withLabel, "8,9\n"]) {
      expect(byKey(await later(other))).toEqual({ 1: { value: ["8", "9"] } });
    }
  });
});

describe(".ts", () => {
  const head = "# A note\n@problemName p\n@dimensions 2\n@classLabel true a b\n@data\n";
  const read = (text) => train({ path: folderOf({ "p.ts": text })("p.ts") }, {}, labelled);

  test("has channels, unequal lengths and missing values", async () => {
    const { series, later } = await read(`${head}1,?,3:4,5,6:a\n7:8,9:b\n`);
    expect(byKey(series)).toEqual({
      1: { channel1: ["1", "?", "3"], channel2: ["4", "5", "6"], y: "a" },
      2: { channel1: ["7", ""], channel2: ["8", "9"], y: "b" },
    });
    const other = await later("@classLabel false\n@data\n1:2\n");
    expect(byKey(other)).toEqual({ 1: { channel1: ["1"], channel2: ["2"] } });
  });

  test("has time stamps", async () => {
    const [early, late] = ["2007-01-01 00:00:00", "2007-01-01 00:01:00"];
    const { series } = await read(
      `@timeStamps true\n${head}(${late},1):(${early},2),(${late},3):a`,
    );
    expect(byKey(series)).toEqual({ 1: { channel1: ["", "1"], channel2: ["2", "3"], y: "a" } });
    await expect(read(`@timeStamps true\n${head}(1,1),(1,2):(1,3):a`)).rejects.toThrow(/"1" twice/);
  });

  test.each([
    [`${head}1,2:a`, /line 6: this series has 1 channel, 2 expected/],
    [`${head}1:2:c`, /line 6: the label "c" is not among/],
    [`@equalLength true\n@seriesLength 2\n${head}1,2:3:a`, /line 8: a channel has 1 value/],
    ["1,2:a", /line 1: expected a key/],
  ])("%j is refused", async (text, message) => {
    await expect(read(text)).rejects.toThrow(message);
  });
});

test("analyze reports lengths and gaps in each form", async () => {
  const at = folderOf({
    "d.csv": "id,t,v,y\n<b>,00:00,1,a\n<b>,01:00,2,a\n<b>,05:00,3,a\nB,00:00,4,b\nB,01:00,5,b\n",
    "c.yaml": "data: { path: d.csv, sequence: { by: id, orderBy: t } }\ntarget: y\n",
  });
  const result = await analyze({ source: at("c.yaml"), report: at("a.html") });
  expect(result.columns.map(({ name }) => name)).toEqual(["v", "y"]);
  expect(result.series).toMatchObject({
    count: 2,
    lengths: { min: 2, median: 2.5, max: 3 },
    shortest: "B",
    gaps: { count: 3, median: 3_600_000, long: 1, longest: { series: "<b>", line: 4 } },
  });
  expect(JSON.stringify(view(result))).toContain("1 h to 4 h, median 1 h");
  expect(readFileSync(at("a.html"), "utf8")).toContain("series &#60;b&#62;, from 01:00 to 05:00");
});
