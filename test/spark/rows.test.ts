import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { DataLog } from "../../src/data/log.js";
import { openSource } from "../../src/data/source.js";
import { originOf, rowCells } from "../../src/data/table.js";
import { batchesOf, readRows } from "../../src/spark/rows/index.js";
import { UserError } from "../../src/support/errors.js";
import { workspace } from "../workflows/harness.js";
import { InProcessCluster } from "./in-process-cluster.js";

const { folder } = workspace();
const path = (name) => join(folder, name);
const numRuns = 60;

function save(name, content) {
  writeFileSync(path(name), content);
  return path(name);
}

/** All that a reading gives: its rows and its reports, or else its refusal. */
async function account(open, onBadRow = "skip") {
  const rejected = [];
  const add = ({ at, code, message, cells }) => rejected.push({ at, code, message, cells });
  const log = new DataLog(onBadRow === "skip" ? { rejects: { path: "rejects", add } } : {});
  try {
    const { file, names, batches } = await open(log);
    const rows = [];
    for await (const batch of batches) {
      for (let row = 0; row < batch.rowCount; row++) {
        rows.push({ ...originOf(batch, row), cells: rowCells(batch, row) });
      }
    }
    // The order of warnings follows the cuts between batches.
    const warnings = log.warnings().toSorted((left, right) => left.code.localeCompare(right.code));
    return { file, names, rows, rejected, warnings };
  } catch (error) {
    if (!(error instanceof UserError)) {
      throw error;
    }
    return { refusal: error.message, hint: error.hint };
  }
}

async function both(source, linesPerPartition, onBadRow = "skip") {
  const cluster = new InProcessCluster({ linesPerPartition });
  let rowCounts = [];
  const spark = await account(async (log) => {
    const rows = await readRows(cluster, source, log);
    rowCounts = rows.rowCounts;
    return { ...rows.header, batches: batchesOf(cluster.collect(rows.dataset)) };
  }, onBadRow);
  const local = await account((log) => openSource(source, {}, log), onBadRow);
  return { spark, local, rowCounts };
}

async function expectSame(source, linesPerPartition, onBadRow = "skip") {
  const { spark, local, rowCounts } = await both(source, linesPerPartition, onBadRow);
  expect(spark).toEqual(local);
  return { ...spark, rowCounts };
}

const cell = fc.constantFrom(
  ...["1", "2.5", "", "word", "café", '5" disk', '"a,b;c"', ' "padded" ', '""'],
  ...['"two\nlines"', '"a\r\n\r\nb\n""c"",d\n"', '"\n1,2,3\n4,5,6\n7,8,9\n"', '"""\n"'],
);
const record = fc.oneof(
  { weight: 8, arbitrary: fc.array(cell, { minLength: 3, maxLength: 3 }) },
  { weight: 2, arbitrary: fc.array(cell, { maxLength: 5 }) },
  { weight: 1, arbitrary: fc.constant(["", "", ""]) },
);
const table = fc.record({
  opening: fc.constantFrom("", "", "\n", "Report of May\n\n"),
  records: fc.array(record, { minLength: 1, maxLength: 12 }),
  separator: fc.constantFrom(",", ";", "\t"),
  lineEnd: fc.constantFrom("\n", "\r\n"),
  last: fc.constantFrom([], [], [["Total", "7", "8"]], [["x", '"never closed', "y"]]),
  isEnded: fc.boolean(),
  encoding: fc.constantFrom("utf8", "latin1"),
});
const cuts = fc.integer({ min: 1, max: 7 });

describe("rows read in partitions equal those read locally", () => {
  test("for separated text, wherever it is cut", async () => {
    let spread = 0;
    const property = fc.asyncProperty(table, cuts, async (given, lines) => {
      const rows = [["a", '"b\nb"', "c"], ["1", "2", "3"], ...given.records, ...given.last];
      const body = rows.map((row) => row.join(given.separator)).join(given.lineEnd);
      const text = given.opening + body + (given.isEnded ? given.lineEnd : "");
      const file = save("table.csv", Buffer.from(text, given.encoding));
      const { rowCounts } = await expectSame(file, lines);
      spread += Number(rowCounts.filter((count) => count > 0).length > 1);
    });
    await fc.assert(property, { numRuns });
    expect(spread).toBeGreaterThan(numRuns / 10);
  });

  test("for JSON Lines whose keys come late", async () => {
    const value = fc.constantFrom(1, "é", null, { x: 1 }, { y: null }, [1, 2]);
    const object = fc.dictionary(fc.constantFrom("a", "b", "c", "d"), value);
    const line = fc.oneof(object.map(JSON.stringify), fc.constantFrom("", '{"a":'));
    const lists = fc.array(line, { minLength: 2, maxLength: 12 });
    const property = fc.asyncProperty(lists, cuts, async (texts, lines) => {
      await expectSame(save("records.jsonl", texts.join("\n")), lines);
    });
    await fc.assert(property, { numRuns: numRuns / 2 });
  });

  test("for a file longer than what detection sees", async () => {
    const rows = Array.from({ length: 9000 }, (_, row) => {
      const note = row === 8000 ? "café" : "tea";
      return row % 997 === 5 ? "short" : `${row};"${note}\r\n${"x".repeat(25)}";${row / 8}`;
    });
    const text = ["sep=;", "id;note;x", ...rows].join("\r\n");
    const read = await expectSame(save("long.csv", Buffer.from(text, "latin1")), 4001);
    expect(read.rowCounts).toHaveLength(5);
    expect(read.warnings.map(({ code }) => code)).toEqual(["guessed-encoding", "rows-left-out"]);
  });

  test.each([
    ["a ragged row", "a,b\n1,2\n3,4\n5\n6,7\n8\n", "line 4"],
    ["a quote that runs into the next", 'a,b\n1,2\n3,"x\n5,6\n7,"y"\n', "line 3"],
    ["a false mark", Buffer.from("\xef\xbb\xbfa,b\n1,2\n3,4\n5,\xe9", "latin1"), "line 4"],
    ["a second encoding", Buffer.from("a,b\n1,\xc3\xa9\n3,4\n5,\xe9\n", "latin1"), "line 4"],
  ])("and so does the refusal of %s", async (_, content, place) => {
    const { refusal } = await expectSame(save("bad.csv", content), 2, "fail");
    expect(refusal).toContain(place);
  });

  const pattern = { regex: { pattern: "(?<k>\\w)=(?<v>\\d)", skipLines: 1 } };
  test.each([
    ["packed.csv.gz", gzipSync('a,b\n1,"x\ny"\n3,4\n'), undefined],
    ["wide.csv", Buffer.from("\ufeffa,b\n1,猫\n3,4\n", "utf16le"), undefined],
    ["list.json", '[\n{"a":1},\n{"b":2}\n]', undefined],
    ["unnamed", '[\n{"a":1},\n{"b":2}\n]', undefined],
    ["lists.jsonl", '["a","b"]\n[1,2]\n[3,4]\n', undefined],
    ["spaced.txt", 'a  b\n1  "x\ny"\n3  4\n', { csv: { separator: " " } }],
    ["bare.csv", '"skip\n1,2\n3,4\n', { csv: { header: false, skipLines: 1 } }],
    ["app.log", "heading\na=1\nnoise\nb=2\n", pattern],
  ])("for %s", async (name, content, format) => {
    const { rows } = await expectSame({ path: save(name, content), format }, 1);
    expect(rows).toHaveLength(2);
  });

  test("for a folder whose files order their columns differently", async () => {
    mkdirSync(path("parts"));
    save("parts/2.csv", "a,b\n1,2\n3,4\n5,6\n");
    save("parts/10.csv", "b;a\n8;7\n");
    save("parts/.hidden.csv", "z\n1\n");
    expect((await expectSame(path("parts"), 2)).rows).toHaveLength(4);

    const cluster = new InProcessCluster();
    const byUri = await readRows(cluster, pathToFileURL(path("parts")).href, new DataLog());
    expect(byUri.rowCounts).toEqual([3, 1]);

    save("parts/11.csv", "a,c\n1,2\n");
    expect((await expectSame(path("parts"), 2)).refusal).toContain("its columns differ");
  });
});
