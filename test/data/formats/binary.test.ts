import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { expect, test } from "vitest";
import { DataLog } from "../../../src/data/log.js";
import { openWriter } from "../../../src/data/writers/index.js";
import { refusal } from "../../workflows/harness.js";
import { codesOf, fixture, piped, rowsOf, skipping, tableOf } from "./helpers.js";

test("pyarrow's types keep every digit, from a gzipped pipe too", async () => {
  const { rows, log } = await piped(gzipSync(readFileSync(fixture("types.parquet"))));
  const moment = "2024-02-29T13:05:07.123456";
  expect(rows).toEqual([
    "id|price|ratio|paid|day|local|utc|clock|kind",
    `9007199254740993|12345678901234567890.12|39.1|true|2024-02-29|${moment}|${moment}Z|13:05:07.123456|猫`,
    "|-0.05||false|||||café",
  ]);
  expect(codesOf(log)).toEqual(["index-column"]);
});

test("Parquet's structs and lists are flattened or selected", async () => {
  const path = fixture("nested.parquet");
  expect((await tableOf(path)).rows).toEqual(["bill.length|tags[0]|tags[1]", "39.1|a|", "|b|c"]);
  const format = { parquet: { fields: { tag: "tags[0]" } } };
  expect((await tableOf({ path, format })).rows).toEqual(["tag", "a", "b"]);
});

test.each([0, 2, 100_001])("%i rows written as Parquet read back", async (count) => {
  const chunks = [];
  const output = { write: async (chunk) => void chunks.push(Buffer.from(chunk)) };
  const names = ["text", "single", "whole", "time"];
  const types = [undefined, undefined, "integer", "time"];
  const writer = await openWriter({ format: "parquet", names, types, output }, new DataLog());
  const batch = (length, text) => [
    Array(length).fill(text),
    new Float32Array(length).fill(0.1),
    new Float64Array(length).fill(Number.NaN),
    new Float64Array(length).fill(1000),
  ];
  if (count > 0) {
    await writer.write(batch(count - 1, "=1"));
    await writer.write(batch(1, "last"));
  }
  await writer.finish();
  const { rows } = await piped(Buffer.concat(chunks));
  const rest = "|0.1||1970-01-01T00:00:01Z";
  const distinct = count === 0 ? [] : [`=1${rest}`, `last${rest}`];
  expect([...new Set(rows)]).toEqual([names.join("|"), ...distinct]);
  expect(rows).toHaveLength(count + 1);
});

test("openpyxl's cells: dates, errors, and a formula without a value", async () => {
  const { rows, log } = await tableOf(fixture("types.xlsx"), skipping());
  expect(rows).toEqual([
    "code|day|moment|clock|paid|ratio",
    "007|2024-02-29|2024-02-29T13:05:07|13:05:07|true|39.1",
    "a & b||||false|#DIV/0!",
  ]);
  expect(codesOf(log)).toContain("uncalculated-formula");
});

function withSheet(change, workbook = "types.xlsx") {
  const parts = unzipSync(readFileSync(fixture(workbook)));
  const name = "xl/worksheets/sheet1.xml";
  return Buffer.from(zipSync({ ...parts, [name]: strToU8(change(strFromU8(parts[name]))) }));
}

test("a formula gives its saved value, without Excel's stray digits", async () => {
  const book = withSheet((xml) =>
    xml.replace(/<\/f><v ?(\/>|><\/v>)/, "</f><v>39.100000000000001</v>"),
  );
  expect((await rowsOf(book)).at(-1)).toBe("x||||false|39.1");
});

test("a sheet is chosen by name or position, and its rows keep their numbers", async () => {
  const path = fixture("penguins-report.xlsx");
  const found = await tableOf(path);
  expect(codesOf(found.log)).toEqual(["several-sheets", "title-rows"]);
  expect(found.lines.slice(0, 6)).toEqual([5, 6, 7, 8, 9, 11]);
  const read = (sheet) => tableOf({ path, format: { xlsx: { sheet } } });
  expect((await read(2)).rows).toEqual(found.rows);
  expect((await read("Notes")).rows).toEqual(["Read the next sheet"]);
  expect((await refusal(read("Bird"))).hint).toBe('Did you mean "Birds"?');
});

test("a model's sheet is found by its columns, in any case and word breaks", async () => {
  const row = (line) =>
    `<row r="${line}"><c r="A${line}"><v>1</v></c><c r="B${line}"><v>2</v></c></row>`;
  const table = `<sheetData>${row(1)}${row(2)}</sheetData>`;
  const book = withSheet(
    (xml) => xml.replace(/<sheetData>.*<\/sheetData>/s, table),
    "penguins-report.xlsx",
  );
  expect(await rowsOf(book)).toEqual(["1|2", "1|2"]);
  const [header] = await rowsOf(book, undefined, { wanted: ["ISLAND", "Body Mass G"] });
  expect(header).toContain("body_mass_g");
});

test("a formula without a value is a bad row if a model reads its column, in any case", async () => {
  const read = (name) => tableOf(fixture("types.xlsx"), { wanted: [name] });
  expect((await refusal(read("Ratio"))).code).toBe("uncalculated-formula");
  expect((await read("Code")).rows).toHaveLength(4);
});

const farCell = '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>';
const cut = (name) => readFileSync(fixture(name)).subarray(0, 900);

test.each([
  ["a zip bomb", "workbook-too-large", () => withSheet((xml) => xml + " ".repeat(17 * 2 ** 20))],
  [
    "a vast sheet",
    "workbook-too-large",
    () => withSheet((xml) => xml.replace("</sheetData>", farCell)),
  ],
  ["half a workbook", "bad-xlsx", () => cut("types.xlsx")],
  ["an old workbook", "bad-xlsx", () => Buffer.from("d0cf11e0a1b11ae1", "hex")],
  ["a zipped CSV", "zip-as-data", () => Buffer.from(zipSync({ "rows.csv": Buffer.from("a\n1") }))],
  ["half a Parquet file", "bad-parquet", () => cut("types.parquet")],
])("refuses %s", async (_, code, content) => {
  expect((await refusal(piped(content()))).code).toBe(code);
});
