import { existsSync, readFileSync } from "node:fs";
import { basename } from "node:path";
import { Readable } from "node:stream";
import { describe, expect, test } from "vitest";
import { analyze } from "../../src/index.js";
import { packagePath } from "../../src/support/package-root.js";
import { renderPlain } from "../../src/ui/plain-report.js";
import { view } from "../../src/ui/views/analyze.js";
import { csv, linesOf, refusal, workspace } from "./harness.js";

const { path, write } = workspace();

const analyzeText = (text, request = {}) =>
  analyze({ source: "-", stdin: Readable.from([text]), ...request });

const columnOf = (result, name) => result.columns.find((column) => column.name === name);

/** The golden value with each fraction replaced by a matcher of its first `digits` digits. */
function nearly(golden, digits) {
  if (typeof golden === "number" && !Number.isSafeInteger(golden)) {
    return expect.closeTo(golden, digits - Math.ceil(Math.log10(Math.abs(golden))));
  }
  if (typeof golden !== "object") {
    return golden;
  }
  const entries = Object.entries(golden).map(([key, value]) => [key, nearly(value, digits)]);
  return Array.isArray(golden) ? entries.map(([, value]) => value) : Object.fromEntries(entries);
}

describe("against pandas and SciPy", async () => {
  const fixture = (name) => packagePath("test", "fixtures", "analysis", name);
  const golden = JSON.parse(readFileSync(fixture("golden.json"), "utf8"));
  const target = Object.keys(golden.relations);
  const result = await analyze({ source: fixture("table.csv"), target });

  test.each(Object.keys(golden.columns))("the figures of %s agree", (name) => {
    const expected = { ...nearly(golden.columns[name], 11), invalid: 0, estimated: [] };
    expect(columnOf(result, name)).toMatchObject(expected);
  });

  test("correlations agree, over the rows that each pair has", () => {
    expect(result.correlations).toMatchObject(nearly(golden.correlations, 9));
  });

  test.each(target)("relations to %s agree, strongest first", (name) => {
    const { relations } = result.targets.find((one) => one.name === name) ?? {};
    // Near 1.7e9, a mean is rounded to about 2e-7.
    expect(relations).toEqual(nearly(golden.relations[name], 6));
  });
});

describe("bad data", () => {
  test("invalid cells are counted in every column, with the first lines", async () => {
    const lines = linesOf(100, (row) => (row % 15 === 3 ? "x,y" : `${row},${row ? row : ""}`));
    const result = await analyzeText(csv("a,b", lines));
    expect(result.columns).toMatchObject([
      { valid: 93, invalid: 7, missing: 0 },
      { valid: 92, invalid: 7, missing: 1 },
    ]);
    const { invalidCells } = columnOf(result, "b");
    expect(invalidCells.map(({ line }) => line)).toEqual([5, 20, 35, 50, 65]);
    expect(invalidCells[0].value).toBe("y");
    expect(renderPlain(view(result))).toContain('line 5: expected a number, found "y"');
  });

  test("ragged rows are all counted, and the first are named", async () => {
    const lines = linesOf(100, (row) => (row >= 88 ? "1,2,3" : `${row},2`));
    const { rows, warnings } = await analyzeText(csv("a,b", lines));
    expect(rows).toEqual({ read: 100, analyzed: 88, rejected: 12 });
    const named = warnings.filter(({ message }) => /line \d+/.test(message));
    expect(named).toHaveLength(10);
    expect(named[0]?.message).toContain("line 90");
  });

  test("a figure that is not defined is null", async () => {
    const text = csv("same,once,none,y", ["0.1,5,,1.5", "0.1,,,2.5", "0.1,,,4.5"]);
    const result = await analyzeText(text, { target: "y" });
    expect(columnOf(result, "same").statistics.histogram).toEqual({
      edges: [0.1, 0.1],
      counts: [3],
    });
    expect(columnOf(result, "once").statistics.deviation).toBeNull();
    expect(columnOf(result, "none")).toMatchObject({ missing: 3, distinct: 0, statistics: null });
    expect(result.correlations.values.at(-1)).toEqual([null, null, 1]);
    expect(result.targets[0]?.relations.map(({ value }) => value)).toEqual([null, null, null]);
  });

  test("numbers too large or too small to square still correlate", async () => {
    const lines = linesOf(9, (row) => `${row}e200,${-row}e-200`);
    const { correlations } = await analyzeText(csv("large,small", lines));
    expect(correlations.values[0]?.[1]).toBeCloseTo(-1, 12);
  });

  test("a header without rows gives columns without values", async () => {
    const report = path("empty.html");
    const result = await analyzeText("a,b\n", { report });
    expect(result.columns.map(({ valid }) => valid)).toEqual([0, 0]);
    expect(readFileSync(report, "utf8")).not.toContain("NaN");
  });
});

describe("large data", () => {
  test("estimates are marked and close, and the other figures stay exact", async () => {
    const rows = 50_000;
    const lines = linesOf(rows, (row) => `${row % 5 === 0 ? -1 : (row * 7919) % rows},${row % 3}`);
    const result = await analyzeText(csv("many,few", lines));
    const many = columnOf(result, "many");
    expect(many.estimated).toEqual(["distinct", "topValues", "quantiles"]);
    expect(Math.abs(many.distinct / 40_001 - 1)).toBeLessThan(0.04);
    expect(many.topValues[0].value).toBe("-1");
    expect(many.topValues[0].count).toBeGreaterThan(10_000 - 4);
    expect(many.topValues[0].count).toBeLessThanOrEqual(10_000);
    expect(Math.abs(many.statistics.quantiles.p50 - 18_750)).toBeLessThan(25);
    expect(many.statistics.mean).toBeCloseTo(19_999.8, 6);
    expect(columnOf(result, "few")).toMatchObject({ distinct: 3, estimated: [] });
    expect(renderPlain(view(result))).toMatch(/many .* ~\d\d,\d{3}\n {2}few [^~]*\n/);
  });

  test("a very wide table says which correlations it leaves out", async () => {
    const names = linesOf(101, (column) => `c${column}`);
    const lines = linesOf(3, (row) => names.map((_, column) => row * column).join(","));
    const { columns, correlations, warnings } = await analyzeText(csv(names.join(","), lines));
    expect([columns.length, correlations.columns.length]).toEqual([101, 100]);
    expect(warnings.map(({ code }) => code)).toContain("correlations-limited");
  });
});

describe("sources", () => {
  test("a config gives the source, the format, the schema, the target and the task", async () => {
    const data = write("rows.txt", "1;7;1\n2;8;2\n99;7;3\n");
    const source = write(
      "experiment.yaml",
      `data: { path: ${basename(data)}, format: { csv: { header: false, columns: [a, code, y] } } }
schema: { code: { type: categorical, states: ["7"] } }
target: y
task: regression`,
    );
    const result = await analyze({ source });
    expect(columnOf(result, "code")).toMatchObject({ type: "categorical", valid: 2, invalid: 1 });
    expect(result.targets).toMatchObject([{ name: "y", kind: "number" }]);
  });

  test("data.prepare does not run, and the columns that it makes are passed over", async () => {
    const set = ["data.prepare=[{ filter: a > 1 }]", "schema.total=double"];
    const result = await analyzeText("a\n1\n2\n", { set, target: "total" });
    expect(result).toMatchObject({ rows: { analyzed: 2 }, targets: [] });
    expect(result.warnings).toMatchObject([{ code: "prepare-not-run" }]);
    expect(result.warnings[0]?.message).toContain('without "total"');
  });

  test("a JSON file of rows is data", async () => {
    const source = write("rows.json", JSON.stringify([{ a: 1 }, { a: 4 }]));
    expect(columnOf(await analyze({ source }), "a").statistics.mean).toBe(2.5);
  });

  test("a misspelt key is refused, though keys for training are not read", async () => {
    const error = await refusal(analyzeText("a\n1\n", { set: ["shema.a=string"] }));
    expect(error.hint).toContain('"schema"');
    const { columns } = await analyzeText("a\n1\n", { set: ["network=x", "schema.a=string"] });
    expect(columns).toMatchObject([{ type: "string" }]);
  });

  test("a misspelt target is refused with the nearest name", async () => {
    const error = await refusal(analyzeText("age,price\n1,2\n", { target: "prize" }));
    expect(error.message).toContain("--target");
    expect(error.hint).toContain('"price"');
  });
});

describe("reports", () => {
  test("the JSON report is the result", async () => {
    const report = path("analysis.json");
    const result = await analyzeText("a,b\n1,x\n2,y\n", { report });
    expect(JSON.parse(readFileSync(report, "utf8"))).toEqual(result);
  });

  test("markup and control characters in names and values stay text", async () => {
    const name = "</title><script>'\u001b";
    const lines = linesOf(40, (row) => `${row === 7 ? "<b>" : row},"""><img src=x>",${row % 2}`);
    const source = write("<u>.csv", csv(`${name},<em>,y`, lines));
    const report = path("page.html");
    const result = await analyze({ source, target: ["y", name], report });
    const page = readFileSync(report, "utf8");
    expect(page).not.toMatch(/<(script|img|b|u|em)\b/);
    expect(page).toContain('title="&#34;&#62;&#60;img src=x&#62;"');
    expect(page).toContain("<h3>&#60;/title&#62;&#60;script&#62;&#39;\\u001b</h3>");
    expect(page).not.toMatch(/url\(|@import|<link|href="[^#]/);
    expect(renderPlain(view(result))).not.toContain("\u001b");
  });

  test("an unknown form is refused, and no other report is written", async () => {
    const report = [path("first.html"), path("second.pdf")];
    const error = await refusal(analyzeText("a\n1\n", { report }));
    expect(error.hint).toBe("End the name in .html or .json.");
    expect(report.filter(existsSync)).toEqual([]);
  });

  test("a report never replaces the data", async () => {
    const source = write("rows.json", '[{"a":1}]');
    const error = await refusal(analyze({ source, report: source }));
    expect(error.code).toBe("output-is-input");
    expect(readFileSync(source, "utf8")).toBe('[{"a":1}]');
  });
});
