import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { openSeries, predict, train } from "../../src/index.js";
import { packagePath } from "../../src/support/package-root.js";
import { refusal, workspace } from "./harness.js";

const { path, write } = workspace();

const lines = readFileSync(packagePath("datasets", "pumps.csv"), "utf8").trim().split("\n");
const firstPump = lines.filter((line) => line.startsWith("pump-1,"));
const rows = firstPump.map((line) => {
  const [, , size, flow, pressure] = line.split(",");
  return { size, flow: Number(flow), pressure: Number(pressure) };
});

const essence = (row) => [row.prediction, Math.fround(row["probability[clear]"])];

async function predictWhole(model, dataLines) {
  const data = write("one.csv", [lines[0], ...dataLines].join("\n"));
  const { out } = await predict({ model, data, out: path("whole.jsonl") });
  return readFileSync(out, "utf8").trim().split("\n").map(JSON.parse);
}

async function trained(steps) {
  const set = [
    "training.epochs=1",
    "calibration=platt",
    "threshold=0.3",
    "network.layers=[{repeat: {inputs: [static, input]}}, {merge: {inputs: [repeat1, input]}}, {gru: {units: 4}}]",
    `data.sequence.steps=${steps}`,
  ];
  const source = packagePath("configs", "pumps.yaml");
  return (await train({ source, set, out: path("pumps.zip") })).model;
}

test("rows pushed one by one give what predict gives, through lags and a saved state", async () => {
  const model = await trained("[{lag: {steps: [1, 2]}}, {difference: {}}]");
  const whole = await predictWhole(model, firstPump);

  const first = await openSeries({ model });
  const early = rows.slice(0, 5).flatMap((row) => first.push(row).predictions);
  const second = await openSeries({ model });
  second.setState(JSON.parse(JSON.stringify(first.getState())));
  expect(() => second.push({ ...rows[5], flow: "fast" })).toThrow('line 1, column "flow"');
  expect(() => second.push({ size: "small", flow: 1 })).toThrow('"pressure"');
  expect(() => second.push(rows)).toThrow("expected an object");
  expect(() => second.setState({ ...first.getState(), version: 2 })).toThrow(/2, .* version 1/);
  const late = second.push(...rows.slice(5)).predictions;
  expect([...early, ...late].map(essence)).toEqual(whole.map(essence));

  second.reset();
  expect(second.push(rows[0]).predictions).toEqual([early[0]]);
  const { warnings } = second.push({ ...rows[1], size: "huge" });
  expect(warnings.map(({ code }) => code)).toContain("unseen-category");
});

test("forwardFill carries values and times across pushes, in a state that does not grow", async () => {
  const model = await trained(
    "[{difference: {columns: [flow]}}, {forwardFill: {limit: 5, timeSince: 1, wasMissing: true}}, {lag: {}}]",
  );
  const gappy = rows.map(({ size, flow, pressure }, step) => ({
    minute: 2 * step + (step % 2),
    size,
    flow: step % 6 < 2 ? flow : null,
    pressure: step % 5 === 3 ? pressure : null,
  }));
  const asLine = (row) => ["pump-1", ...Object.values(row), "clear"].join(",");
  const whole = await predictWhole(model, gappy.map(asLine));

  const series = await openSeries({ model });
  const pushed = gappy.flatMap((row) => {
    series.setState(JSON.parse(JSON.stringify(series.getState())));
    return series.push(row).predictions;
  });
  expect(pushed.map(essence)).toEqual(whole.map(essence));
  expect(series.getState().rows.memories.flat().length).toBeLessThanOrEqual(7);
  expect(() => series.push(gappy.at(-1))).toThrow("not later than");
  expect(() => series.push(rows[0])).toThrow('"minute"');
  series.reset();
  expect(series.push(...gappy).predictions.map(essence)).toEqual(whole.map(essence));
});

test("a series step that needs later rows is refused by name", async () => {
  const model = await trained("[{slidingWindow: {size: 4}}]");
  expect((await refusal(openSeries({ model }))).message).toContain('"slidingWindow" needs a whole');
});
