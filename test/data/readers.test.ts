import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { afterAll, describe, expect, test } from "vitest";
import { DataLog } from "../../src/data/log.js";
import { isSeparated, openTable, readers, readTable } from "../../src/data/readers/index.js";
import { messages, read } from "./helpers.js";

const folder = mkdtempSync(join(tmpdir(), "lathe-readers-"));
afterAll(() => rmSync(folder, { recursive: true }));

const CLEAN = "name,n\ncafé €,1\ntea,2\n";
const utf16 = (text) => Buffer.from(text, "utf16le");
const byteByByte = (content) => [...Buffer.from(content)].map((byte) => Buffer.of(byte));

describe.each([
  ["plain", CLEAN],
  ["no final line end", CLEAN.trimEnd()],
  ["CRLF", CLEAN.replaceAll("\n", "\r\n")],
  ["CR", CLEAN.replaceAll("\n", "\r")],
  ["blank lines", `\n\n${CLEAN.replaceAll("\n", "\n\n")}`],
  ["semicolons", CLEAN.replaceAll(",", ";")],
  ["tabs", CLEAN.replaceAll(",", "\t")],
  ["bars", CLEAN.replaceAll(",", "|")],
  ["a sep= line", `sep=:\n${CLEAN.replaceAll(",", ":")}`],
  ["a padded header", CLEAN.replace("name,n", " name , n")],
  ["a BOM before a quote", `\uFEFF${CLEAN.replace("name", '"name"')}`],
  ["UTF-16LE", utf16(`\uFEFF${CLEAN}`)],
  ["UTF-16BE", utf16(`\uFEFF${CLEAN}`).swap16()],
  ["UTF-16 without a BOM", utf16(CLEAN)],
  ["Windows-1252", Buffer.from(CLEAN.replace("€", "\x80"), "latin1")],
  ["gzip", gzipSync(CLEAN)],
])("a file with %s", (_name, content) => {
  test.each([
    ["whole", content],
    ["byte by byte", byteByByte(content)],
  ])("gives the clean table when it arrives %s", async (_how, chunks) => {
    const table = await read(chunks);
    expect(table.names).toEqual(["name", "n"]);
    expect(table.cells.flat()).toEqual(["café €", "tea", "1", "2"]);
  });
});

test.each(readers.entries.filter(isSeparated))(
  "$name is chosen by each of its extensions",
  async (reader) => {
    const content = { csv: "a;b\n1;2\n", tsv: "a,,x\tb\n1\t2\n" }[reader.name];
    for (const extension of reader.extensions) {
      const path = join(folder, `table${extension}.gz`);
      writeFileSync(path, gzipSync(content));
      expect((await readTable({ path }, new DataLog())).cells).toEqual([["1"], ["2"]]);
    }
  },
);

test("cells and line numbers survive any quoting, line end and chunking", async () => {
  const cell = fc.string({ unit: fc.constantFrom("a", "猫", '"', ",", ";", " ", "\n", "\r\n") });
  const rows = fc.array(
    fc.tuple(cell, cell).filter((row) => row.join("").trim() !== ""),
    { minLength: 1 },
  );
  const lineEnd = fc.constantFrom("\n", "\r\n", "\r");
  const spell = (text) => (/^ *"|[,\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  const property = fc.asyncProperty(
    rows,
    lineEnd,
    fc.integer({ min: 1, max: 99 }),
    async (cells, end, size) => {
      const written = ["a,b", ...cells.map((row) => row.map(spell).join(","))];
      const bytes = Buffer.from(written.join(end));
      const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) =>
        bytes.subarray(index * size, (index + 1) * size),
      );
      const table = await read(chunks);
      expect(table.cells).toEqual([0, 1].map((column) => cells.map((row) => row[column])));
      const lines = cells.map(
        (_, row) =>
          written
            .slice(0, row + 1)
            .join("\n")
            .split("\n").length + 1,
      );
      expect([...table.lines]).toEqual(lines);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

test("quoted text has no say in the separator", async () => {
  const table = await read(byteByByte('"a,b,\nc,d";y\n"red, ""dark""\nmatt";1\nblue;2\n'));
  expect(table.names).toEqual(["a,b,\nc,d", "y"]);
  expect(table.cells[0]).toEqual(['red, "dark"\nmatt', "blue"]);
  expect([...table.lines]).toEqual([3, 5]);
});

describe("ragged rows", () => {
  const ragged = "a,b,y\n1,2,x\n1,2,3,x\n1,x\n";

  test("fail the run with the line and both counts", async () => {
    await expect(read(ragged)).rejects.toThrow("line 3: this row has 4 cells, 3 expected");
  });

  test("are each reported when skipped", async () => {
    const log = new DataLog({ onBadRow: "skip" });
    expect((await read(ragged, { log })).cells).toEqual([["1"], ["2"], ["x"]]);
    expect(log.rejected).toBe(2);
    expect(messages(log, "ragged-row")).toEqual([
      "standard input, line 3: this row has 4 cells, 3 expected",
      "standard input, line 4: this row has 2 cells, 3 expected",
    ]);
  });

  test("go to a listener and are then not remembered", async () => {
    const heard = [];
    const log = new DataLog({ onBadRow: "skip", onSkippedRow: (row) => heard.push(row.code) });
    await read(ragged, { log });
    expect(heard).toEqual(["ragged-row", "ragged-row"]);
    expect(log.warnings()).toEqual([{ code: "rows-left-out", message: "left out 2 rows" }]);
  });
});

test.each([
  ["empty-file", "", undefined],
  ["empty-file", "\uFEFF\n \n", undefined],
  ["no-rows", "a,b\n", undefined],
  ["duplicate-column", "\na,b,a\n1,2,3\n", 2],
  ["unclosed-quote", 'a,b\n1,2\n3,"x\n4,y\n', 3],
  ["unclosed-quote", 'a,b\n1,"x\n2,"y"\n', 2],
  ["unclosed-quote", '"a,b\n1,2\n', 1],
  ["bad-encoding", Buffer.concat([Buffer.from("a\n猫\n"), Buffer.of(0xe9, 0x0a)]), 3],
  ["not-text", Buffer.from("\x7fELF\x02\0\0"), 1],
  ["damaged-gzip", gzipSync(CLEAN).subarray(0, 20), undefined],
])("refuses with %s (case %#)", async (code, content, line) => {
  const error = await read(content).catch((failure) => failure);
  expect(error).toMatchObject({ code, exitStatus: 2 });
  expect(error.at.line).toBe(line);
});

test("refuses an endless row without reading it all", async () => {
  await expect(read(`a\n${"x".repeat(17 * 1024 ** 2)}`)).rejects.toThrow(/line 2: .* 16 MiB/);
});

test.each([
  ["file-not-found", join(folder, "absent.csv")],
  ["not-a-file", folder],
])("a bad path gives %s", async (code, path) => {
  await expect(readTable({ path }, new DataLog())).rejects.toMatchObject({
    code,
    at: { file: path },
  });
});

test("says when it guesses Windows-1252", async () => {
  const log = new DataLog();
  expect((await read(Buffer.from("a\ncafé", "latin1"), { log })).cells).toEqual([["café"]]);
  expect(messages(log, "guessed-encoding")[0]).toContain("line 2");
});

test("names columns that have no name", async () => {
  expect((await read(",a,\n1,2,3\n")).names).toEqual(["column1", "a", "column3"]);
  const bare = await read("1,1\n3,4\n", { format: { csv: { header: false } } });
  expect(bare).toMatchObject({ names: ["column1", "column2"], rowCount: 2 });
  const named = await read("1:2\n", {
    format: { csv: { header: false, separator: ":", columns: ["p", "q"] } },
  });
  expect(named).toMatchObject({ names: ["p", "q"], cells: [["1"], ["2"]] });
});

describe("on a pipe that stays open", () => {
  async function openPipe(signal) {
    const stdin = new PassThrough();
    stdin.write("a,b\n");
    const table = await openTable({ path: "-", stdin, signal }, new DataLog());
    return { stdin, batches: table.batches[Symbol.asyncIterator]() };
  }

  test("each row comes out before the next is sent", async () => {
    const { stdin, batches } = await openPipe();
    stdin.write("1,2\n");
    expect((await batches.next()).value.cells).toEqual([["1"], ["2"]]);
    stdin.write('3,"x"\r\n4,"still\n');
    expect((await batches.next()).value.cells).toEqual([["3"], ["x"]]);
    stdin.write('open"\n');
    expect((await batches.next()).value.cells).toEqual([["4"], ["still\nopen"]]);
  });

  test("an abort ends the wait with its reason", async () => {
    const controller = new AbortController();
    const waiting = (await openPipe(controller.signal)).batches.next();
    controller.abort(new Error("stop"));
    await expect(waiting).rejects.toThrow("stop");
  });

  test("rows before a bad one come out, and the pipe is then let go", async () => {
    const { stdin, batches } = await openPipe();
    stdin.write("1,2\n3\n");
    expect((await batches.next()).value.rowCount).toBe(1);
    await expect(batches.next()).rejects.toThrow("line 3");
    await expect.poll(() => stdin.destroyed).toBe(true);
  });
});
