import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { train, transform } from "../../src/index.js";
import { asClass, COLUMNS, csv, recordsOf, sampleLines, workspace } from "./harness.js";

const { path, write } = workspace();
const lines = sampleLines(60, asClass);
const lower = write("lower.csv", csv(COLUMNS, lines));
const upper = write("upper.csv", csv(COLUMNS.toUpperCase(), lines));

const configOf = (config) => write("config.json", JSON.stringify(config));

const trainWith = (config) =>
  train({
    source: configOf({ target: "y", training: { epochs: 1 }, ...config }),
    out: path("model.zip"),
  });

async function transformed(config) {
  const out = path("out.csv");
  await transform({ source: configOf(config), out });
  return recordsOf(readFileSync(out, "utf8"));
}

test("data.prepare takes headers in another case, in joined and test files too", async () => {
  const trainOn = (data, header) => {
    const other = write("shades.csv", csv(header, ["red,1", "green,2", "blue,4"]));
    const prepare = [
      { filter: "a > 0.1" },
      { derive: { name: "twice", expression: "b * 2" } },
      { join: { with: other, on: "colour" } },
      { deduplicate: { by: "id" } },
      { sort: "b" },
    ];
    return trainWith({
      data: { path: data, test: { path: data }, prepare },
      schema: { a: "double" },
    });
  };
  const exact = await trainOn(lower, "colour,shade");
  const loose = await trainOn(upper, "Colour,shade");
  expect(loose.weightsSha256).toBe(exact.weightsSha256);
  expect(loose.metrics).toEqual(exact.metrics);
});

test("a name that a step makes is not taken by a column of the source", async () => {
  const rows = await transformed({
    data: {
      path: write("sums.csv", "Total,part\n5,1\n"),
      prepare: [{ derive: { name: "total", expression: "part * 2" } }, { filter: "total == 2" }],
    },
    transforms: [{ math: { columns: ["total"], op: "add", value: 1 } }],
  });
  expect(rows).toEqual([{ Total: "5", part: "1", total: "3" }]);
});

test("refuses a prepared column that predict would take from a raw one in another case", async () => {
  const prepare = [{ derive: { name: "a", expression: "A * 100" } }, { removeColumns: ["A"] }];
  await expect(trainWith({ data: { path: upper, prepare } })).rejects.toThrow('feature "a"');
});

test("keepColumns and reorderColumns take headers in another case", async () => {
  const transforms = [{ keepColumns: ["a", "id"] }, { reorderColumns: ["a"] }];
  const [first] = await transformed({ data: { path: upper }, transforms });
  expect(Object.keys(first)).toEqual(["a", "id"]);
});

test("the files of a folder may break the words of a name differently", async () => {
  const folder = path("parts");
  mkdirSync(folder);
  writeFileSync(join(folder, "1.csv"), "bill_length,y\n1,a\n");
  writeFileSync(join(folder, "2.csv"), "y,Bill Length\nb,2\n");
  const rows = await transformed({ data: { path: folder } });
  expect(rows.map((row) => row.bill_length)).toEqual(["1", "2"]);
});
