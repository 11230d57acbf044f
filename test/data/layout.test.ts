import { expect, test } from "vitest";
import { DataLog } from "../../src/data/log.js";
import { messages, read } from "./helpers.js";

test.each([
  ["an unnamed index", ",a\nx,p\ny,q\n", ["column1", "a"], 2],
  [
    "few names above numbers",
    "a,,,\n1,2,3,4\n5,6,7,8\n",
    ["a", "column2", "column3", "column4"],
    2,
  ],
  ["years below a title", "Sales\nland,2023,2024\nNO,1,2\n", ["land", "2023", "2024"], 1],
  ["groups above the names", "Bill,,Body,\na,b,c,d\n1,2,3,4\n", ["a", "b", "c", "d"], 1],
  ["a comma in the title", "Sales, net\nw;y\n1,5;a\n2;b\n3;c\n", ["w", "y"], 3],
  ["one column of decimal commas", "w\n1,5\n2,25\n", ["w"], 2],
  ["one column of names", "full name\nAnn Lee\nBo Ek\n", ["full name"], 2],
  ["aligned columns", '  a   b\n 1,5  "x y"\n12    z  \n', ["a", "b"], 2],
  ["lists within cells", "a,b\n1,x;y;z\n2,x;y;z\n", ["a", "b"], 2],
  ["Total as a category", "kind,n\nTotal,1\nPart,2\nTotal,3\n", ["kind", "n"], 3],
  ["Total before the end", "kind,n\nx,1\ny,2\nTotal,3\nz,4\n", ["kind", "n"], 4],
])("finds the table in a file with %s", async (_name, text, names, rowCount) => {
  expect(await read(text)).toMatchObject({ names, rowCount });
});

test("titles, empty rows and totals are each reported, and lines keep their numbers", async () => {
  const log = new DataLog();
  const table = await read("Report\n\nkind,n\nx,1\n,\ny,2\nTotal,3\n", { log });
  expect([...table.lines]).toEqual([4, 6]);
  expect(messages(log, "title-rows")[0]).toMatch(/line 3 for the header .* "Report".* skipLines/);
  expect(messages(log, "empty-rows")[0]).toContain("line 5");
  expect(messages(log, "totals-row")[0]).toMatch(/line 7.* keepTotals/);
});

test("skipLines and keepTotals overrule detection", async () => {
  const format = { csv: { skipLines: 2, keepTotals: true } };
  const table = await read(['p,"q\n', "r,s\nkind,n\nx,1\ny,2\nTotal,3\n"], { format });
  expect([table.names, [...table.lines]]).toEqual([
    ["kind", "n"],
    [4, 5, 6],
  ]);
});

test("an empty extra cell in one row may hide a shift, and is refused", async () => {
  await expect(read("a,b\n1,2\n1,5,\n")).rejects.toMatchObject({ code: "ragged-row" });
});

test("an unclosed quote in an endless file is refused at the row's limit", async () => {
  const block = "1,2\n".repeat(16_384);
  const chunks = ['a,b\n1,"x\n', ...new Array(100_000).fill(block)];
  await expect(read(chunks)).rejects.toThrow(/line 2: .* not closed within 16 MiB/);
});

test("too many columns are refused", async () => {
  await expect(read(`${"a,".repeat(100_000)}a\n`)).rejects.toThrow("limit of 100000");
});
