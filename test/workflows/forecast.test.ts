import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { evaluate, train } from "../../src/index.js";
import { csv, linesOf, predictText, recordsOf, refusal, spread, workspace } from "./harness.js";

const { path, write, trainOn } = workspace();
const task = "forecast";
const BRIEFLY = ["training.epochs=1"];
const iso = (...parts) => new Date(Date.UTC(...parts)).toISOString();
const seriesOf = (timeOf, count = 30) =>
  csv(
    "t,y",
    linesOf(count, (row) => `${timeOf(row)},${spread(row, 37)}`),
  );

test("with no config, a growing seasonal series is forecast beyond its training range", async () => {
  const value = (row) => 100 * 1.02 ** row * (1 + 0.2 * Math.sin((row * Math.PI) / 6));
  const lines = linesOf(150, (row) => `${iso(2000, row).slice(0, 7)},${value(row)}`);
  const text = csv("month,y", lines);
  const { model, metrics } = await trainOn(text, { task, set: ["data.split.test=0.2"] });
  expect(metrics.skill).toBeGreaterThan(0.8);
  const [next] = recordsOf((await predictText(model, text)).text);
  expect(next).toMatchObject({ month: "2012-07", stepsAhead: "1" });
  expect(next.prediction / value(150)).toBeCloseTo(1, 1);
});

test("a further channel that foretells the target is used", async () => {
  const signal = (row) => spread(row * row + (row >> 2), 53);
  const lines = linesOf(400, (row) => `${row},${signal(row + 1)},${signal(row)}`);
  const set = ["window=3", "data.sequence.orderBy=t", "relative=false"];
  const { metrics } = await trainOn(csv("t,lead,y", lines), { task, set });
  expect(metrics.r2).toBeGreaterThan(0.95);
});

test.each([
  ["month ends", (row) => iso(2020, row + 1, 0).slice(0, 10), [], ["2022-07-31", "2022-08-31"]],
  ["quarters", (row) => iso(2000, 3 * row).slice(0, 10), [], ["2007-07-01", "2007-10-01"]],
  ["weeks", (row) => iso(2024, 0, 1 + 7 * row).slice(0, 10), [], ["2024-07-29", "2024-08-05"]],
  ["hours", (row) => iso(2024, 0, 1, row), [], ["2024-01-02T06:00:00Z", "2024-01-02T07:00:00Z"]],
  [
    "days across a change of the clocks",
    (row) => iso(2024, 2, 2 + row).slice(0, 10),
    ["schema.t={type: time, zone: Europe/Oslo}"],
    ["2024-04-01", "2024-04-02"],
  ],
  ["numbers", (row) => row / 10, ["data.sequence.orderBy=t"], ["3", "3.1"]],
])("the future of %s goes on in step", async (_, timeOf, settings, expected) => {
  const text = seriesOf(timeOf);
  const set = [...BRIEFLY, "horizon=2", ...settings];
  const { model, warnings } = await trainOn(text, { task, set });
  expect(warnings).toEqual([]);
  expect(recordsOf((await predictText(model, text)).text).map(({ t }) => t)).toEqual(expected);
});

test("a gap is named, and so is the lack of a time column", async () => {
  const gapped = seriesOf((row) => iso(2024, 0, row < 10 ? row + 1 : row + 4).slice(0, 10));
  const [gap] = (await trainOn(gapped, { task, set: BRIEFLY })).warnings;
  expect(gap.message).toMatch(/^1 time step .*line 12: .* from "2024-01-10" to "2024-01-14"/);

  const text = csv("y", linesOf(30, String));
  const { model, warnings } = await trainOn(text, { task, set: BRIEFLY });
  expect(warnings.map(({ code }) => code)).toEqual(["no-time-column"]);
  expect((await predictText(model, text)).text).toMatch(/^position,stepsAhead,prediction\n31,1,/);
});

test("the report draws each series beside the baseline, and its key stays text", async () => {
  const lines = linesOf(60, (row) => `${["<b>", "c"][row % 2]},${row >> 1},${spread(row, 37)}`);
  const text = csv("id,t,y", lines);
  const set = [...BRIEFLY, "horizon=3", "data.sequence={by: id, orderBy: t}"];
  const { model } = await trainOn(text, { task, set });
  const [data, report] = [write("d.csv", text), path("r.html")];
  const result = await evaluate({ model, data, report: [report], require: ["skill>0.99"] });
  expect(result.requirements).toMatchObject([{ value: result.metrics.skill, passed: false }]);
  const page = readFileSync(report, "utf8");
  expect(page.match(/<polyline class="truth"/g)).toHaveLength(2);
  for (const part of ["baselineRmse", "By step ahead", "3 steps ahead", "&#60;b&#62;"]) {
    expect(page).toContain(part);
  }
  expect(page).not.toContain("<b>");

  const layer = await predictText(model, text, { layer: "past" });
  expect(recordsOf(layer.text)).toMatchObject([{ id: "<b>", t: "29" }, { id: "c" }]);
  const further = await train({ source: data, from: model, out: path("m.zip"), set: BRIEFLY });
  expect(further.task).toBe(task);
});

test("what cannot be forecast is refused", async () => {
  const codeOf = async (work) => (await refusal(work)).code;
  const twoTimes = linesOf(30, (row) => `${iso(2024, row)},${iso(2020, row)},${row}`);
  expect(await codeOf(trainOn(csv("a,b,y", twoTimes), { task }))).toBe("several-times");
  const words = linesOf(30, (row) => `${iso(2024, row)},${row % 2 ? "on" : "idle"}`);
  expect(await codeOf(trainOn(csv("t,y", words), { task }))).toBe("wrong-column-type");
  expect(await codeOf(trainOn(seriesOf(String, 1), { task }))).toBe("no-rows");

  const { model } = await trainOn(seriesOf(String), { set: BRIEFLY });
  expect(await codeOf(predictText(model, "t\n1\n", { rolling: true }))).toBe("bad-usage");
});
