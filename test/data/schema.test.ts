import { expect, test } from "vitest";
import { DataLog } from "../../src/data/log.js";
import { SchemaSurvey } from "../../src/data/schema/infer.js";
import { featuresOf, fitOn, generate, messages, read } from "./helpers.js";

const labelled = (cells) => generate("x;y", cells.length, (row) => `${cells[row]};${row % 2}`);
const count = (length, cell) => Array.from({ length }, (_, index) => cell(index));

test.each([
  ["integer", ["1", "-2", " 3 "]],
  ["long", ["1700000000000", "2"]],
  ["double", ["1", "2.5", "1e-3"]],
  ["boolean", ["TRUE", "false", "NA"]],
  ["categorical", ["Yes", "No", "None"]],
  ["categorical", ["1", "2", "X"]],
  ["categorical", ["0x10", "Infinity", "1"]],
  ["string", count(30, (index) => `name ${index}`)],
])("infers %s for %j", async (type, cells) => {
  const survey = new SchemaSurvey(["x", "y"], {}, ["y"]);
  survey.add(await read(labelled(cells)));
  expect(survey.finish()[0].field.type).toBe(type);
});

test.each([
  [
    ["1,5", "2,25"],
    [1.5, 2.25],
  ],
  [
    ["1,5", "2,125"],
    [1.5, 2.125],
  ],
  [
    ["1.234,5", "2.000"],
    [1234.5, 2000],
  ],
  [
    ["1,234.5", "2,000"],
    [1234.5, 2000],
  ],
  [
    ["1,234,567", "2,000"],
    [1234567, 2000],
  ],
  [
    ["1.125", "2.375"],
    [1.125, 2.375],
  ],
  [
    ["1 234,5", "2\u00a0000", "3'000.25"],
    [1234.5, 2000, 3000.25],
  ],
])("reads %j as %j", async (cells, values) => {
  const { pipeline } = await fitOn(labelled(cells));
  expect(await featuresOf(pipeline, labelled(cells))).toEqual(values);
});

test("a number that could be read two ways is refused until the schema settles it", async () => {
  const text = labelled(["1,125", "2,250"]);
  await expect(fitOn(text)).rejects.toMatchObject({ code: "ambiguous-number", at: { line: 2 } });
  const decimal = await fitOn(text, { schema: { x: { type: "double", decimal: "," } } });
  expect(await featuresOf(decimal.pipeline, text)).toEqual([1.125, 2.25]);
  const grouped = await fitOn(text, { schema: { x: { type: "integer", thousands: "," } } });
  expect(await featuresOf(grouped.pipeline, text)).toEqual([1125, 2250]);
});

test.each([[["007", "07", "7"]], [["9007199254740992", "9007199254740993"]]])(
  "keeps %j apart and as written",
  async (cells) => {
    const { pipeline, rows } = await fitOn(labelled(cells));
    expect(pipeline.features).toEqual(cells.map((cell) => `x[${cell}]`));
    expect(pipeline.encode(rows, new DataLog()).rows.cells[0]).toEqual(cells);
  },
);

test("spellings of missing leave a column numeric, and are filled and counted", async () => {
  const text = labelled(["1.5", "NA", "NaN", "null", "", "2.5"]);
  const log = new DataLog();
  expect(await featuresOf((await fitOn(text)).pipeline, text, log)).toEqual([1.5, 2, 2, 2, 2, 2.5]);
  expect(messages(log, "missing-values")[0]).toContain('"x" has 4 missing values');
});

test("words that look missing are words among words", async () => {
  const { pipeline, log } = await fitOn("region,y\nEU,None\nNA,Mild\nSA,Severe\n");
  expect(pipeline.features).toEqual(["region[EU]", "region[NA]", "region[SA]"]);
  expect(pipeline.targets[0].classes).toEqual(["Mild", "None", "Severe"]);
  expect(log.rejected).toBe(0);
});

test("stray text among numbers is named, skipped on request, and harmless in a removed column", async () => {
  const text = generate("x,z,y", 501, (row) => `${row === 410 ? "<0.5" : row},${row},${row % 2}`);
  await expect(fitOn(text)).rejects.toThrow(
    'line 412, column "x": expected a number, found "<0.5"',
  );
  const skipped = await fitOn(text, { onBadRow: "skip" });
  expect([skipped.rows.rowCount, skipped.log.rejected]).toEqual([500, 1]);
  expect((await fitOn(text, { transforms: [{ removeColumns: ["x"] }] })).rows.rowCount).toBe(501);
});

test.each([
  [["1", "2", "3", "low", "low"], '"low" on line 5'],
  [["4 kg", "5 kg"], '"4 kg" on line 2'],
])("%j becomes categories only with notice", async (cells, example) => {
  expect(messages((await fitOn(labelled(cells))).log, "mixed-column")[0]).toContain(example);
});

test.each([
  ["not-an-integer", "integer", "1.5"],
  ["number-too-large", "long", "9007199254740993"],
  ["number-too-large", "double", "1e999"],
  ["not-a-boolean", "boolean", "maybe"],
  ["missing-value", { type: "double", nullable: false }, "NA"],
  ["missing-value", { type: "categorical", nullable: false }, ""],
  ["unknown-state", { type: "categorical", states: ["0", "1"] }, "2"],
])("gives %s for a column declared %j", async (code, x, cell) => {
  const fitting = fitOn(labelled(["0", "1", cell]), { schema: { x } });
  await expect(fitting).rejects.toMatchObject({ code, at: { line: 4, column: "x" } });
});

test("declared states set the order, and declared gaps are filled", async () => {
  const text = "size,n,y\nL,-999,0\nS,4,1\n";
  const schema = {
    size: { type: "categorical", states: ["S", "M", "L"] },
    n: { type: "integer", missing: ["-999"] },
  };
  const { pipeline } = await fitOn(text, { schema, transforms: [{ toInteger: ["size"] }] });
  expect(await featuresOf(pipeline, text)).toEqual([2, 4, 0, 4]);
});

test("a column that only happened to hold whole numbers takes fractions later", async () => {
  expect(await featuresOf((await fitOn(labelled(["1", "2"]))).pipeline, "x\n1.5")).toEqual([1.5]);
});
