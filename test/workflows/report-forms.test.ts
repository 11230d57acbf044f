import { existsSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { marked } from "marked";
import { SaxesParser } from "saxes";
import { beforeAll, describe, expect, test } from "vitest";
import { evaluate } from "../../src/index.js";
import { reliabilityBins } from "../../src/metrics/reliability.js";
import { sheetMarkdown } from "../../src/reports/markdown.js";
import { formatNumber } from "../../src/reports/numbers.js";
import { escapeControls } from "../../src/support/errors.js";
import { refusal, workspace } from "./harness.js";
import { CATEGORIES, COLUMN, LABELS, markedUpTable, NUMBER_COLUMN } from "./marked-up-table.js";

const { path, write, trainOn } = workspace();
const FORMS = ["r.md", "r.xml", "r.html", "r.json"];
const SMALL = ["training.epochs=3", "network.layers=[{dense: {units: 4}}]"];
const read = (file) => readFileSync(file, "utf8");

/** Every element, with its attributes and all the text in it. Throws unless it is well formed. */
function elementsOf(xml) {
  const [all, open] = [[], []];
  const parser = new SaxesParser();
  parser.on("opentag", ({ name, attributes }) => {
    open.push({ tag: name, ...attributes, text: "" });
    all.push(open.at(-1));
  });
  parser.on("text", (text) => {
    for (const element of open) {
      element.text += text;
    }
  });
  parser.on("closetag", () => open.pop());
  parser.write(xml).close();
  return all;
}

const rendered = (markdown) => elementsOf(`<body>${marked.parse(markdown)}</body>`);
const textsOf = (elements, wanted) =>
  elements.filter(({ tag }) => tag === wanted).map(({ text }) => text);

describe("a gate with slices, a baseline and drift", () => {
  const report = FORMS.map(path);
  let result: Awaited<ReturnType<typeof evaluate>>;

  beforeAll(async () => {
    const { model } = await trainOn(markedUpTable(200), { set: SMALL });
    const data = write("later.csv", markedUpTable(150, { shift: 0.5 }));
    const require = ["accuracy>=0", "logLoss<0"];
    result = await evaluate({ model, data, report, require, slice: [COLUMN], baseline: model });
  });

  test.each([0, 1, 2])("form %i shows them all", (form) => {
    const text = read(report[form]);
    const [slice] = result.slices[0].slices;
    for (const { low, high } of [result.intervals.mcc, slice.intervals.auc]) {
      expect(text).toContain(`${formatNumber(low)} to ${formatNumber(high)}`);
    }
    expect(text).toContain("within chance");
    expect(text).toContain(`Drifted columns: 1 of ${result.drift.columns.length}`);
  });

  test("Markdown leads with the verdict, and holds the user's text as code alone", () => {
    const elements = rendered(read(report[0]));
    expect(textsOf(elements, "strong")).toEqual(["❌ Failed 1 of 3 checks"]);
    const names = [...LABELS, ...CATEGORIES, COLUMN, NUMBER_COLUMN];
    expect(textsOf(elements, "code")).toEqual(expect.arrayContaining(names));
    const tags = [...new Set(elements.map(({ tag }) => tag))].sort().join(" ");
    expect(tags).toBe("body code details h2 h3 p strong summary table tbody td th thead tr");
  });

  test("JUnit has a case for each check, and a failure for the unmet one", () => {
    const elements = elementsOf(read(report[1]));
    const named = (wanted) => elements.filter(({ tag }) => tag === wanted);
    expect(named("testsuite")).toMatchObject([{ tests: "4", failures: "1" }]);
    expect(named("testcase")).toHaveLength(4);
    expect(textsOf(elements, "failure")).toEqual([`logLoss<0: found ${result.metrics.logLoss}`]);
    const auc = named("property").find(({ name }) => name === "auc");
    expect(Number(auc.value)).toBe(result.metrics.auc);
    for (const label of LABELS) {
      expect(textsOf(elements, "system-out").at(-1)).toContain(label);
    }
  });
});

test("any text comes out of a Markdown table as it went in", () => {
  const unit = fc.constantFrom(..."`|\\<>&*_[]()!#@:~$ \na猫");
  const staysText = fc.property(fc.string({ unit }), (text) => {
    const columns = [{ title: "a" }, { title: "b" }];
    const blocks = sheetMarkdown({ title: "t", columns, rows: [[{ user: text }, "end"]] });
    expect(textsOf(rendered(blocks.join("\n\n")), "td")).toEqual([escapeControls(text), "end"]);
  });
  fc.assert(staysText, { numRuns: 300, seed: 1 });
});

describe("train --report", () => {
  test("describes the held-out rows, and changes no weight", async () => {
    const report = FORMS.map(path);
    const [table, set] = [markedUpTable(200, { classes: 0 }), [...SMALL, "data.split.test=0.25"]];
    const result = await trainOn(table, { set, report });
    expect(result.weightsSha256).toBe((await trainOn(table, { set })).weightsSha256);
    expect(read(report[0])).toContain("on the test split of");
    expect(read(report[0])).toContain(`| \`rmse\` | ${formatNumber(result.metrics.rmse)} |`);
    expect(read(report[2]).match(/h0"\/>/g)).toHaveLength(2 * result.rows.test);
    expect(JSON.parse(read(report[3]))).toEqual(result);
  });

  test.each([
    ["unknown-report-form", "r.pdf", []],
    ["nothing-to-report", "r.md", ["data.split.validation=0"]],
  ])("is refused before training: %s", async (code, name, set) => {
    const out = path("model.zip");
    const error = await refusal(trainOn(markedUpTable(60), { out, set, report: [path(name)] }));
    expect([error.code, existsSync(out)]).toEqual([code, false]);
  });
});

test("a calibration bin holds its upper edge", () => {
  const positive = [0, 0.1, 0.5, 0.95, 1];
  const outputs = Float64Array.from(positive.flatMap((share) => [1 - share, share]));
  const answers = { truth: Float64Array.of(0, 1, 1, 0, 1), outputs };
  const bins = reliabilityBins(answers, 1);
  expect(bins.filter(({ rows }) => rows > 0)).toEqual([
    { rows: 2, meanProbability: 0.05, observed: 0.5 },
    { rows: 1, meanProbability: 0.5, observed: 1 },
    { rows: 2, meanProbability: 0.975, observed: 0.5 },
  ]);
  expect(
    reliabilityBins(answers, null)
      .map(({ rows }) => rows)
      .join(""),
  ).toBe("0000100013");
});
