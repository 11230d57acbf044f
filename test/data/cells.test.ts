import { expect, test } from "vitest";
import { schemaOptions } from "../../src/data/schema/field.js";
import { formatColumn } from "../../src/data/schema/format.js";
import { SchemaSurvey } from "../../src/data/schema/infer.js";
import { parseTable } from "../../src/data/schema/parse.js";

function batchOf(cells, canonical = false) {
  const lines = Float64Array.from(cells, (_, row) => row + 2);
  return { file: "f", names: ["x"], cells: [cells], rowCount: cells.length, lines, canonical };
}

function readColumn(cells, declared = undefined, canonical = false) {
  const survey = new SchemaSurvey(["x"], schemaOptions.parse(declared ? { x: declared } : {}), []);
  survey.add(batchOf(cells, canonical));
  const [{ field, doubt }] = survey.finish();
  const { table, problems } = parseTable(batchOf(cells, canonical), [field]);
  const codes = [...problems.values()].map(({ code }) => code);
  return {
    field,
    doubt,
    codes,
    values: formatColumn(table.get("x"), { name: "x", type: field.type }),
  };
}

test.each([
  [["$1,234.50", "-$2", "($3.00)"], undefined, ["1234.5", "-2", "-3"]],
  [["7.1%", "100 %"], undefined, ["0.071", "1"]],
  [["7.1%", "12"], { percent: "points" }, ["7.1", "12"]],
  [["12,34,567", "−5", "４２"], undefined, ["1234567", "-5", "42"]],
  [["4 kg", "5kg"], { type: "integer", replace: [{ pattern: "kg$" }] }, ["4", "5"]],
  [["Y", "n", ""], undefined, ["true", "false", ""]],
  [["F", "F"], undefined, ["F", "F"]],
  [["oslo", "Oslo", "Oslo", "N/A"], undefined, ["Oslo", "Oslo", "Oslo", ""]],
  [["oslo", "Oslo"], { caseSensitive: true }, ["oslo", "Oslo"]],
  [["a", "A"], undefined, ["a", "A"]],
  [["m", "S"], { states: ["S", "M"] }, ["M", "S"]],
  [["1.2.10", "1.3.11"], undefined, ["1.2.10", "1.3.11"]],
  [["01/02/2024", "13/02/24"], undefined, ["2024-02-01T00:00:00Z", "2024-02-13T00:00:00Z"]],
  [["01/02/2024"], { dayFirst: false }, ["2024-01-02T00:00:00Z"]],
  [["2024-01-31T10:00:00.25+05:30"], undefined, ["2024-01-31T04:30:00.250Z"]],
  [["Wed, 31 Jan 2024 1:05 pm"], undefined, ["2024-01-31T13:05:00Z"]],
  [
    ["2024-07-01 12:00", "2024-10-27 02:30"],
    { zone: "Europe/Oslo" },
    ["2024-07-01T10:00:00Z", "2024-10-27T00:30:00Z"],
  ],
  [
    ["20240131", "2024-02-01"],
    { format: "yyyyMMdd" },
    ["2024-01-31T00:00:00Z", "2024-02-01T00:00:00Z"],
  ],
])("reads %j, declared %j", (cells, declared, values) => {
  expect(readColumn(cells, declared)).toMatchObject({ values, codes: [] });
});

test.each([
  ["ambiguous-date", ["01/02/2024"], undefined],
  ["ambiguous-date", ["13/01/2024", "01/13/2024", "01/02/2024"], undefined],
  ["not-a-time", ["01/13/2024"], { format: "dd/MM/yyyy" }],
  ["not-a-time", ["2023-02-29"], "time"],
  ["not-a-time", ["45322"], "time"],
  ["ambiguous-percent", ["12%", "15"], undefined],
  ["other-currency", ["$5", "€5"], undefined],
  ["out-of-range", ["0", "10", "11"], { min: 0, max: 10 }],
  ["out-of-range", ["2024-01-01", "2023-12-31"], { type: "time", min: "2024-01-01" }],
  ["pattern-mismatch", ["AB1", "xAB1"], { pattern: "[A-Z]+\\d" }],
])("gives %s for one of %j", (code, cells, declared) => {
  expect(readColumn(cells, declared).codes).toEqual([code]);
});

test.each([
  { type: "string", min: 1 },
  { min: 2, max: 1 },
  { type: "time", max: 5 },
  { zone: "Mars/Olympus" },
  { zone: "local" },
  { format: "DD/MM/YYYY" },
  { format: "dd/mm/yyyy" },
  { format: "HH:mm" },
  { format: "dd/MM/yyyy", dayFirst: false },
])("refuses the declaration %j", (declared) => {
  expect(() => readColumn([], declared)).toThrow(
    expect.objectContaining({ code: "invalid-schema" }),
  );
});

test("a point that may part thousands is pointed out, unless the source is typed", () => {
  expect(readColumn(["3.750", "950"]).doubt.message).toContain("--set schema.x.thousands=.");
  const typed = readColumn(["3.75", "1.125"], { decimal: "," }, true);
  expect(typed).toMatchObject({ values: ["3.75", "1.125"], doubt: undefined });
});

test("a survey does not depend on where batches end", () => {
  const cells = ["1.500", "NA", "$2,5", "7", "1.000.000"];
  const survey = new SchemaSurvey(["x"], {}, []);
  for (const cell of cells) {
    survey.add(batchOf([cell]));
  }
  expect(survey.finish()[0].field).toEqual(readColumn(cells).field);
  expect(readColumn(cells).values).toEqual(["1500", "", "2.5", "7", "1000000"]);
});

test("times are written back in their format and zone", () => {
  const field = { name: "x", type: "time", format: "dd.MM.yyyy HH:mm", zone: "Asia/Tokyo" };
  const cells = ["31.01.2024 08:30", ""];
  const column = parseTable(batchOf(cells), [field]).table.get("x");
  expect(column[0]).toBe(Date.UTC(2024, 0, 30, 23, 30));
  expect(formatColumn(column, field)).toEqual(cells);
});
