import { existsSync, readFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { evaluate } from "../../src/index.js";
import { Shortlist } from "../../src/metrics/shortlist.js";
import { csv, linesOf, predictText, recordsOf, refusal, spread, workspace } from "./harness.js";

const { path, write, trainOn } = workspace();
const CLASSES = ["<script>x</script>", "b", "c", "d"];
const text = csv(
  "x,z,y",
  linesOf(80, (row) => `${(row % 4) + spread(row, 37)},${spread(row, 53)},${CLASSES[row % 4]}`),
);
const data = write("data.csv", text);
let model = "";

beforeAll(async () => {
  ({ model } = await trainOn(text, { set: ["training.epochs=2"] }));
});

test("each report has the form of its extension, and labels stay text", async () => {
  const report = [path("r.json"), path("r.HTML")];
  const require = ["top3Accuracy>=0.1", "accuracy>1"];
  const result = await evaluate({ model, data, report, require });
  const [json, page] = report.map((file) => readFileSync(file, "utf8"));
  expect(JSON.parse(json)).toEqual(result);
  expect(result.requirements.map(({ passed }) => passed)).toEqual([true, false]);
  for (const part of ["top3Accuracy", "By class", "Confusion matrix", "failed", "&#60;script"]) {
    expect(page).toContain(part);
  }
  expect(page).not.toContain("<script");
  // Two curves for each class, and one of calibration.
  expect(page.match(/<polyline class="hue/g)).toHaveLength(2 * CLASSES.length + 1);
});

test("an autoencoder's page names the line of the worst row", async () => {
  const set = ["training.epochs=2", "anomaly.anomalous=[d]"];
  const trained = await trainOn(text, { task: "autoencoder", set });
  const report = path("r.html");
  await evaluate({ model: trained.model, data, report: [report] });
  const scores = recordsOf((await predictText(trained.model, text)).text).map((row) => +row.score);
  const line = scores.indexOf(Math.max(...scores)) + 2;
  const first = new RegExp(`worst</p><div class="strip"><figure title="line ${line}"`);
  expect(readFileSync(report, "utf8")).toMatch(first);
});

test("a report that cannot be saved is refused before any is written", async () => {
  const good = path("r.json");
  const codeFor = async (request) => (await refusal(evaluate({ model, data, ...request }))).code;
  expect(await codeFor({ report: [good, path("r.pdf")] })).toBe("unknown-report-form");
  expect(await codeFor({ report: [good, data] })).toBe("output-is-input");
  expect(await codeFor({ report: [good], rejects: good })).toBe("bad-output");
  expect(existsSync(good)).toBe(false);
});

test("a shortlist keeps the highest, and makes no item that it would drop at once", () => {
  const shortlist = new Shortlist(2);
  const made = [];
  for (const [index, rank] of [1, 5, 3, 3, 0, 5].entries()) {
    shortlist.offer(rank, () => {
      made.push(index);
      return index;
    });
  }
  expect([shortlist.items, made]).toEqual([
    [1, 5],
    [0, 1, 2, 5],
  ]);
});
