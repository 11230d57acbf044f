import { afterEach, expect, test, vi } from "vitest";
import { mapFile } from "../../src/engine/mapped-file.js";
import { check, train } from "../../src/index.js";
import { resolveMemoryLimit } from "../../src/support/memory-limit.js";
import { TemporaryFile } from "../../src/support/temporary-file.js";
import {
  asClass,
  asPrice,
  bytesOf,
  COLUMNS,
  csv,
  linesOf,
  refusal,
  sampleLines,
  workspace,
} from "./harness.js";

const { path, write, trainOn } = workspace();
const BRIEF = ["preset=fast", "training.epochs=2", "data.split={test: 0.2, validation: 0.1}"];

afterEach(() => vi.unstubAllEnvs());

test.each([
  ["classes", asClass],
  ["values", asPrice],
])("data beyond the memory limit gives the same model and report for %s", async (_, label) => {
  const lines = sampleLines(9000, label).with(4000, "gap,,0.5,,").with(7000, "text,4O,0.5,red,1");
  const source = write("rows.csv", csv(COLUMNS, lines));
  const request = {
    source,
    target: "y",
    set: [...BRIEF, "data.onBadRow=skip", "normalizer=robust"],
  };
  const roomy = await train({ ...request, out: path("model.zip") });
  const tight = await train({ ...request, out: path("model.zip"), memoryLimit: "100kB" });
  expect(bytesOf(tight.model).equals(bytesOf(roomy.model))).toBe(true);
  expect([tight.rows, tight.evaluation, tight.warnings]).toEqual([
    roomy.rows,
    roomy.evaluation,
    roomy.warnings,
  ]);
  expect(tight.rows.rejected).toBe(2);

  const dataBytes = async (memoryLimit) =>
    (await check({ ...request, memoryLimit })).memory.dataBytes;
  expect(await dataBytes("100kB")).toBeLessThan((await dataBytes(undefined)) / 3);
});

test("the cell to blame for a divergence is found on disk too", async () => {
  const lines = sampleLines(300, asPrice).with(200, "huge,1e30,0.5,red,400000");
  const set = ["training.epochs=2", "normalizer=none"];
  const error = await refusal(trainOn(csv(COLUMNS, lines), { set, memoryLimit: 1000 }));
  expect(error.message).toMatch(/line 202, column "a"/);
});

test("a temporary folder that cannot be written is named, with the cure", async () => {
  const [source, absent] = [
    write("rows.csv", csv(COLUMNS, sampleLines(100, asClass))),
    path("absent"),
  ];
  vi.stubEnv("TMPDIR", absent);
  const error = await refusal(check({ source, target: "y", memoryLimit: 1000 }));
  expect(error).toMatchObject({ code: "no-temporary-space", at: { file: absent } });
});

test("a mapping outlives its file, and none may reach past the file's end", () => {
  const file = new TemporaryFile();
  file.append(Float32Array.of(1, 2));
  const mapped = new Float32Array(mapFile(file.descriptor, 8));
  expect(() => mapFile(file.descriptor, 1 << 20)).toThrow("cannot be mapped");
  file.close();
  expect([...mapped]).toEqual([1, 2]);
});

test("a memory limit is a number with a unit", () => {
  expect(["500MB", "1.5 gb", "2GiB", "64k"].map(resolveMemoryLimit)).toEqual([
    5e8,
    1.5e9,
    2 ** 31,
    64_000,
  ]);
  for (const text of ["500", "lots", "0MB"]) {
    expect(() => resolveMemoryLimit(text)).toThrow("is not a size");
  }
});

test("a split by group and time reports each row that it leaves out", async () => {
  const visits = linesOf(
    50,
    (row) => `p${row % 10},${Math.floor(row / 10)},${row % 7},${row % 3}.5`,
  );
  const set = ["training.epochs=1", "data.split={test: 0.2, group: patient, time: visit}"];
  const { rows, warnings } = await trainOn(csv("patient,visit,x,y", visits), { set });
  expect(rows.rejected + rows.train + rows.test).toBe(50);
  const { message } = warnings.find(({ code }) => code === "fits-no-split");
  expect(message).toContain(`${rows.rejected} rows`);
});
