import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync } from "node:fs";
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { DiskSort } from "../../../src/data/prepare/sorting/disk-sort.js";
import { Sorter } from "../../../src/data/prepare/sorting/sorter.js";
import { csv, linesOf, refusal, spread, workspace } from "../../workflows/harness.js";
import { prepareFile } from "./helpers.js";

const { path, write } = workspace();
let scratch = "";
const leftBehind = () => readdirSync(scratch, { recursive: true });

beforeEach(() => {
  scratch = path("scratch");
  mkdirSync(scratch);
  vi.stubEnv("TMPDIR", scratch);
});

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

const NAME = "x') DROP TABLE entries --";
const TEXTS = ["é", "' --", "😀", "", "a\\u0000", "Z"];
const lines = linesOf(
  3000,
  (row) => `${(row * 7) % 50},${spread(row, 37) * 10 ** (row % 9)},${TEXTS[row % 6]}`,
);
const data = write("data.csv", csv(`k,v,${NAME}`, lines));
const other = write(
  "other.csv",
  csv(
    "k,w",
    linesOf(60, (row) => `${20 + (row % 40)},${row}`),
  ),
);
const reduce = ["sum", "variance", "median", "countDistinct", "last"].map((op) => ({
  op,
  column: "v",
}));

test.each([
  { sort: [{ column: NAME, descending: true }, "k"] },
  { deduplicate: { by: ["k", NAME], keep: "last" } },
  { group: { by: [NAME, "k"], reduce } },
  { join: { with: other, on: "k", how: "full" } },
  { toSequence: { by: "k", orderBy: "v" } },
])("%j gives the same rows in memory and in DuckDB", async (step) => {
  const open = vi.spyOn(DiskSort, "open");
  const inMemory = await prepareFile(data, [step]);
  expect(open).not.toHaveBeenCalled();
  expect(await prepareFile(data, [step], { memoryLimit: 20_000 })).toEqual(inMemory);
  expect(open).toHaveBeenCalled();
  expect(leftBehind()).toEqual([]);
});

test("more than DuckDB may hold goes through files, and equal keys keep their order", async () => {
  const count = 250_000;
  const padding = "x".repeat(120);
  const sorter = new Sorter(1);
  for (let row = 0; row < count; row++) {
    await sorter.add({ key: `${padding}${row % 10}`, rank: padding, item: row });
  }
  const rows = [];
  let files = [];
  for await (const row of sorter.items()) {
    files = rows.push(row) === 1 ? leftBehind() : files;
  }
  expect(files.filter((name) => name.includes("duckdb_temp"))).not.toEqual([]);
  const expected = linesOf(count, (place) => (place % 25_000) * 10 + Math.floor(place / 25_000));
  expect(rows.join() === expected.join()).toBe(true);
  expect(leftBehind()).toEqual([]);
}, 60_000);

test("a bad row in a later step leaves no file", async () => {
  const steps = [{ sort: "v" }, { toSequence: { by: NAME } }];
  expect((await refusal(prepareFile(data, steps, { memoryLimit: 1000 }))).code).toBe(
    "missing-value",
  );
  expect(leftBehind()).toEqual([]);
});

test("an abort leaves no file", async () => {
  const controller = new AbortController();
  const open = DiskSort.open;
  vi.spyOn(DiskSort, "open").mockImplementation((limit) => {
    controller.abort(new Error("stop"));
    return open(limit);
  });
  const settings = { memoryLimit: 1000, signal: controller.signal };
  await expect(prepareFile(data, [{ sort: "v" }], settings)).rejects.toThrow("stop");
  expect(leftBehind()).toEqual([]);
});

test("a signal that nobody handles removes the folder, and still ends the process", async () => {
  const module = new URL("../../../src/data/prepare/sorting/scratch-folder.ts", import.meta.url);
  const script = `const { makeScratchFolder } = await import(process.argv[1]);
    console.log(makeScratchFolder());
    setTimeout(() => {}, 60_000);`;
  const child = spawn(process.execPath, [
    "--import=tsx",
    "--input-type=module",
    "-e",
    script,
    module.href,
  ]);
  await once(child.stdout, "data");
  const folders = () => leftBehind().filter((name) => name.startsWith("lathe-sort-"));
  const before = folders();
  child.kill("SIGTERM");
  expect(await once(child, "exit")).toEqual([null, "SIGTERM"]);
  expect([before.length, folders()]).toEqual([1, []]);
}, 60_000);

test("without DuckDB, only data beyond the limit is refused", async () => {
  vi.doMock("@duckdb/node-api", () => Promise.reject(new Error("not installed")));
  onTestFinished(() => vi.doUnmock("@duckdb/node-api"));
  expect((await prepareFile(data, [{ sort: "v" }])).rows).toHaveLength(3000);
  const error = await refusal(prepareFile(data, [{ sort: "v" }], { memoryLimit: 1000 }));
  expect(error.code).toBe("missing-package");
});
