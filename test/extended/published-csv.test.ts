import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { publicData } from "../../bench/public-data.js";
import { DataLog } from "../../src/data/log.js";
import { readTable } from "../../src/data/readers/index.js";
import { train } from "../../src/index.js";
import { packagePath } from "../../src/support/package-root.js";
import { workspace } from "../workflows/harness.js";

const { path, write } = workspace();
const spectrum = (...segments) => publicData("formats", "csv-spectrum", ...segments);

test.each(readdirSync(spectrum("csvs")))("csv-spectrum's %s reads right", async (name) => {
  const { names, cells, lines } = await readTable({ path: spectrum("csvs", name) }, new DataLog());
  const records = Array.from(lines, (_, row) =>
    Object.fromEntries(names.map((column, index) => [column, cells[index][row]])),
  );
  const expected = JSON.parse(
    readFileSync(spectrum("json", name.replace(".csv", ".json")), "utf8"),
  );
  // This case's JSON is a lone object, and holds another number than its CSV does.
  const isFaulty = name === "location_coordinates.csv";
  expect(records).toEqual(
    isFaulty ? [{ ...expected, "Contact Phone Number": "2095257564" }] : expected,
  );
});

test("the adult files train as published, from the config that the manual shows", async () => {
  const manual = readFileSync(packagePath("docs", "data.md"), "utf8");
  const [, config] = /```yaml\n(# The Adult census[^`]+)```/.exec(manual);
  expect(config.split("\n").length).toBeLessThan(30);
  const { rows, metrics, evaluation } = await train({
    source: write("adult.yaml", config),
    data: publicData("tabular", "adult-train.csv.gz"),
    set: [`data.test.path=${publicData("tabular", "adult-test.csv.gz")}`],
    out: path("adult.zip"),
  });
  expect(rows).toMatchObject({ read: 48_842, rejected: 0, test: 16_281 });
  expect(evaluation.classes).toEqual(["<=50K", ">50K"]);
  expect(metrics.accuracy).toBeGreaterThan(0.84);
});
