import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { analyze, evaluate } from "../../src/index.js";
import { packagePath } from "../../src/support/package-root.js";
import { workspace } from "../workflows/harness.js";
import {
  CATEGORIES,
  COLUMN,
  LABELS,
  markedUpTable,
  NUMBER_COLUMN,
} from "../workflows/marked-up-table.js";
import { screenshot, useBrowser } from "./browser.js";
import { FIRST_INSTALL_MILLISECONDS, pythonWith } from "./python.js";

const { path, write, trainOn } = workspace();
const browser = useBrowser();
const SMALL = ["training.epochs=20", "network.layers=[{dense: {units: 8}}]"];

async function gateReport(name, classes, require) {
  const { model } = await trainOn(markedUpTable(400, { classes }), { set: SMALL });
  const data = write("<i>later.csv", markedUpTable(300, { classes, shift: 0.2 }));
  const report = path(name);
  await evaluate({ model, data, require, report: [report], slice: [COLUMN], baseline: model });
  return report;
}

/** Opens a page, and checks that these texts are shown, and that it fits a phone too. */
async function openWithTexts(file, texts, name) {
  const page = await browser.open(file);
  const shown = await page.locator("body").innerText();
  for (const text of texts) {
    expect(shown).toContain(text);
  }
  expect(await page.locator("script, img, a[href=b], [onclick], [onerror]").count()).toBe(0);
  expect(await page.locator("h1").count()).toBe(1);
  expect(await page.content()).not.toMatch(/NaN|undefined/);
  await screenshot(page, name);

  await page.setViewportSize({ width: 390, height: 800 });
  await page.emulateMedia({ colorScheme: "dark" });
  expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(390);
  await screenshot(page, `${name}-phone`);
  return page;
}

const CLASS_PLOTS = ["ROC curves", "Precision-recall curves", "Calibration curve"];
const RESIDUAL_PLOTS = ["Residuals against predicted values", "Histogram of residuals"];

test.each([
  [3, "accuracy>=0", CLASS_PLOTS, "Passed 2 of 2 checks"],
  [2, "auc>1", CLASS_PLOTS, "Failed 1 of 2 checks"],
  [0, "rmse<0", RESIDUAL_PLOTS, "Failed 1 of 2 checks"],
])("the page for %i classes keeps markup as text", async (classes, limit, plots, verdict) => {
  const report = await gateReport("r.html", classes, [limit]);
  const texts = [...LABELS.slice(0, classes), ...CATEGORIES, COLUMN, NUMBER_COLUMN, limit, verdict];
  const page = await openWithTexts(report, texts, `evaluation-${classes}-classes`);
  expect(await page.title()).toContain("<i>later.csv");
  for (const name of plots) {
    const box = await page.getByRole("img", { name }).boundingBox();
    expect(Math.min(box.width, box.height), name).toBeGreaterThan(200);
  }
});

test("the page of analyze keeps markup as text", async () => {
  const report = path("data.html");
  await analyze({ source: write("data.csv", markedUpTable(300)), target: "y", report: [report] });
  await openWithTexts(report, [...LABELS, ...CATEGORIES, COLUMN, NUMBER_COLUMN], "analysis");
});

test("junitparser reads the JUnit report", { timeout: FIRST_INSTALL_MILLISECONDS }, async () => {
  const report = await gateReport("r.xml", 3, ["accuracy>=0", "logLoss<0"]);
  const python = await pythonWith("junit");
  const reader = packagePath("test", "oracles", "junit_reader.py");
  const cases = JSON.parse(execFileSync(python, [reader, report], { encoding: "utf8" }));
  expect(cases).toMatchObject([
    { name: "accuracy>=0", passed: true },
    { name: "logLoss<0", passed: false },
    { name: expect.stringContaining("no worse than"), passed: true },
    { name: "evaluation", passed: true, output: expect.stringContaining(LABELS[1]) },
  ]);
});
