import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { ValueCounts } from "../../src/data/analysis/value-counts.js";
import { MOST_EXACT_VALUES } from "../../src/data/summaries/quantiles.js";
import { analyze } from "../../src/index.js";
import { csv, linesOf, refusal, workspace } from "../workflows/harness.js";
import { InProcessCluster } from "./in-process-cluster.js";
import { withinRounding } from "./rounding.js";
import { messyShopTable } from "./shop-table.js";

const { path, write } = workspace();
const source = write("shops.csv", messyShopTable(200));
const cutEvery = (linesPerPartition) => ({ cluster: new InProcessCluster({ linesPerPartition }) });

test.each([13, 64, 1000])("equals the local analysis, cut every %i lines", async (lines) => {
  const request = { source, target: ["y", "price", "late"], set: ["schema.a.type=double"] };
  const [here, there] = [path("local.html"), path("spark.html")];
  const local = await analyze({ ...request, report: here });
  expect(local.rows.rejected).toBe(7);
  expect(local.columns[1]).toMatchObject({ name: "a", invalid: 6 });

  const onSpark = await analyze({ ...request, report: there, spark: cutEvery(lines) });
  expect(withinRounding(onSpark, local)).toEqual(local);
  expect(readFileSync(there, "utf8")).toBe(readFileSync(here, "utf8"));
});

test("a config's data is analysed before data.prepare, as it is locally", async () => {
  const config = { data: { path: source, prepare: [{ filter: "price > 500" }] }, target: "y" };
  const request = { source: write("shops.yaml", JSON.stringify(config)) };
  const onSpark = await analyze({ ...request, spark: cutEvery(100) });
  const local = await analyze(request);
  expect(withinRounding(onSpark, local)).toEqual(local);
  expect(onSpark.warnings.map(({ code }) => code)).toContain("prepare-not-run");
});

test("estimates are marked and within their bounds, though each partition is exact", async () => {
  const count = 20_011;
  const lines = linesOf(count, (row) => (row * 7919) % count);
  const many = write("many.csv", csv("x", lines));
  const [column] = (await analyze({ source: many, spark: cutEvery(7000) })).columns;
  expect(column.estimated).toEqual(["distinct", "topValues", "quantiles"]);
  expect(Math.abs(column.distinct / count - 1)).toBeLessThan(0.03);
  for (const [name, value] of Object.entries(column.statistics.quantiles)) {
    const exact = (Number(name.slice(1)) / 100) * (count - 1);
    expect(Math.abs(value - exact), name).toBeLessThan(count / 4096);
  }
});

test("merged counts are never too high, nor too low by more than their bound", () => {
  const [whole, merged] = [new ValueCounts(), new ValueCounts()];
  let total = 0;
  for (const size of [500, 40_000, 12_000, 30_000]) {
    const part = new ValueCounts();
    for (const end = total + size; total < end; total++) {
      const value = total % 10 === 0 ? "common" : total;
      part.add(value);
      whole.add(value);
    }
    merged.merge(structuredClone(part.save()));
  }
  const [[value, count]] = merged.commonest(1);
  expect(value).toBe("common");
  expect(count).toBeLessThanOrEqual(total / 10);
  expect(count).toBeGreaterThanOrEqual(total / 10 - total / MOST_EXACT_VALUES);
  expect(merged.distinct).toBe(whole.distinct);
  expect([...merged.values()].length).toBeLessThanOrEqual(MOST_EXACT_VALUES);
});

test("a missing target is refused as it is locally, and series by name", async () => {
  const spark = cutEvery(100);
  const local = await refusal(analyze({ source, target: "z" }));
  expect((await refusal(analyze({ source, target: "z", spark }))).message).toBe(local.message);
  const series = await refusal(analyze({ source, set: ["data.sequence.by=shop"], spark }));
  expect(series.message).toMatch(/--spark cannot analyse series/);
});

test("a report cannot replace data that a URI names", async () => {
  const report = write("rows.json", '[{"x": 1}]');
  const request = { source: pathToFileURL(report).href, report, spark: cutEvery(100) };
  expect((await refusal(analyze(request))).code).toBe("output-is-input");
});
