import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { partOfTime, TIME_PARTS } from "../../src/data/expressions/calendar.js";
import { check, init, train } from "../../src/index.js";
import { binEdges } from "../../src/nn/layers/piecewise-linear.js";
import { recipeFor } from "../../src/tasks/table/recipe.js";
import { csv, linesOf, predictText, recordsOf, refusal, spread, workspace } from "./harness.js";

const { path, write } = workspace();

const dateOf = (row) => new Date(Date.UTC(2020, 0, 1 + row));
const isWeekend = (row) => [0, 6].includes(dateOf(row).getUTCDay());

/** The target rises at weekends, where `size` is missing, and in one shop. */
function sales(rows) {
  const lines = linesOf(rows, (row) => {
    const size = row % 11 === 0 ? "" : spread(row, 37);
    const y = 10 * isWeekend(row) + (size === "" ? 10 : size) + (row % 20 === 3 ? 10 : 0) + 0.5;
    return `r${row},${dateOf(row).toISOString().slice(0, 10)},${size},shop${row % 20},${y}`;
  });
  return write("sales.csv", csv("id,day,size,shop,y", lines));
}

const [small, large] = [sales(300), sales(1300)];
const typesOf = ({ layers }) => layers.map(({ type }) => type);

test("dates, gaps and categories are all learned from, and an outlier stays harmless", async () => {
  const { metrics, model } = await train({ source: large, target: "y", out: path("model.zip") });
  expect(metrics.r2).toBeGreaterThan(0.97);
  const { text } = await predictText(model, "day,size,shop\n2031-01-04,1e30,unheard-of\n");
  expect(Math.abs(recordsOf(text)[0].prediction)).toBeLessThan(40);
});

test("a name's common words are learned from, and an identifier stays out", async () => {
  const lines = linesOf(200, (row) => {
    const title = ["Dr.", "Ms.", "", ""][row % 4];
    return `order-${row},${title} Name${row},${spread(row, 37)},${title === "Dr." ? "yes" : "no"}`;
  });
  const source = write("names.csv", csv("id,name,size,y", lines));
  const { metrics, warnings } = await train({ source, target: "y", out: path("names.zip") });
  expect(metrics.accuracy).toBe(1);
  expect(warnings.filter(({ code }) => code === "identifier-column")).toMatchObject([
    { message: expect.stringContaining('"id"') },
  ]);
  expect(warnings.map(({ code }) => code)).not.toContain("empty-document");
});

test("a batch size or an optimizer alone keeps the preset's epochs and early stopping", async () => {
  const set = ["training.batchSize=64", "training.optimizer=adam"];
  const { config, rows } = await check({ source: small, target: "y", preset: "fast", set });
  expect(config.training).toMatchObject({ batchSize: 64, epochs: 30, earlyStopping: {} });
  expect(rows.validation).toBeGreaterThan(0);
});

test("numbers are embedded only where there are rows enough", async () => {
  expect(typesOf(await check({ source: small, target: "y" }))).not.toContain("piecewiseLinear");
  expect(typesOf(await check({ source: large, target: "y" }))).toEqual(
    expect.arrayContaining(["piecewiseLinear", "embedding", "ensemble"]),
  );
});

test("a config's own network gets none of the recipe, and refuses a preset", async () => {
  const request = { source: large, target: "y", set: ["network.layers=[{dense: {units: 2}}]"] };
  const { config, warnings } = await check(request);
  expect(config).toMatchObject({
    normalizer: { standardize: {} },
    training: { optimizer: { adam: {} } },
  });
  expect(warnings.map(({ code }) => code)).toContain("time-column");
  expect(await refusal(check({ ...request, preset: "best" }))).toMatchObject({ code: "dead-key" });
});

test("the config's own keys outrank the recipe's", async () => {
  const set = ["normalizer=minMax", "training.epochs=3", "training.weightDecay=0.1"];
  const { config } = await check({ source: small, target: "y", set });
  expect(config).toMatchObject({
    inputs: { input: { normalizer: { minMax: {} } } },
    training: { epochs: 3, weightDecay: 0.1 },
  });
  expect(config.training.schedule).toBeUndefined();
});

test("work follows the preset, and shrinks for each row as a table grows", () => {
  const effortOf = (rows, preset) => {
    const inputs = [{ name: "input", features: linesOf(20, String) }];
    const { network, course } = recipeFor({ rows, inputs, outputs: 2 }, preset);
    const members = network.layers.find(({ ensemble }) => ensemble)?.ensemble.members ?? 1;
    return members * course.epochs;
  };
  expect(effortOf(20_000, "fast")).toBeLessThan(effortOf(20_000, "standard"));
  expect(effortOf(20_000, "standard")).toBeLessThan(effortOf(20_000, "best"));
  expect(effortOf(1_000_000, "standard") * 20).toBeLessThan(effortOf(20_000, "standard"));
});

test("a common value takes one edge, and leaves the bins to the others", () => {
  const values = Float32Array.from([...new Array(900).fill(0), ...linesOf(100, (row) => row + 1)]);
  expect(binEdges(values, 4)).toEqual([0, 25, 50, 75, 100]);
  expect(binEdges(Float32Array.of(7, 7), 4)).toEqual([7]);
});

test("the short way to the parts of a time in UTC agrees with luxon", () => {
  const times = [-1, 0, Date.UTC(2024, 11, 31, 23), Date.UTC(1900, 2, 1), -61e12];
  for (const time of [...times, ...linesOf(14, (row) => row * 9e7)]) {
    for (const part of TIME_PARTS) {
      expect(partOfTime(time, part, "UTC"), part).toBe(partOfTime(time, part, "UTC+0"));
    }
  }
});

describe("init --from", () => {
  const tiny = write(
    "tiny.csv",
    csv(
      "x,kind,y",
      linesOf(20, (row) => `${row},k${row % 3},${row % 2}`),
    ),
  );

  test.each([
    ["a tiny table", tiny],
    ["a small table", small],
    ["a larger table", large],
  ])("writes a short config that trains to the same weights on %s", async (_, from) => {
    const choices = { target: "y", preset: "fast" };
    const { config } = await init({ directory: path("project"), from, ...choices });
    const direct = await train({ source: from, ...choices, out: path("model.zip") });
    const written = await train({ source: config, out: path("model.zip") });
    expect(written.weightsSha256).toBe(direct.weightsSha256);
    expect(readFileSync(config, "utf8").split("\n").length).toBeLessThan(80);
  });

  test.each([
    [{ from: "-", target: "y" }, "not-a-table"],
    [{ from: small }, "missing-target"],
    [{ target: "y" }, "bad-usage"],
    [{ from: small, target: "y", template: "regression" }, "bad-usage"],
  ])("refuses %j", async (request, code) => {
    expect(await refusal(init({ directory: path("project"), ...request }))).toMatchObject({ code });
  });
});
