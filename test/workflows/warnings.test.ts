import { describe, expect, test } from "vitest";
import { check } from "../../src/index.js";
import { csv, linesOf, workspace } from "./harness.js";
import { noise } from "./noise.js";

const { write, trainOn } = workspace();

const score = (row) => noise(row, "a") + noise(row, "b");
const asClass = (row) => (score(row) > 1 ? "yes" : "no");
const asAmount = (row) => Math.exp(4 * score(row));

function table(count, y, extra = (row) => noise(row, "extra")) {
  const line = (row) => [row, noise(row, "a"), noise(row, "b"), extra(row), y(row)].join();
  return csv("id,a,b,extra,y", linesOf(count, line));
}

async function warningsOf(text, set = []) {
  const { warnings } = await check({ source: write("data.csv", text), target: "y", set });
  const usual = ["identifier-column", "missing-values"];
  return warnings.filter(({ code }) => !usual.includes(code));
}

const warning = (code, part) => ({ code, message: expect.stringContaining(part) });

describe("target-leakage", () => {
  const isRare = (row) => noise(row, "rare") < 0.005;
  const claim = (row) => (noise(row, "claims") < 0.85 ? 0 : asAmount(row));
  const slips = (row) => noise(row, "slip") < 0.01;

  test.each([
    ["a number gives a class", asClass, (row) => (score(row) > 1) + noise(row, "n") / 2],
    [
      "a category gives a class but for slips",
      asClass,
      (row) => (score(row) > 1 !== slips(row) ? "closed" : "open"),
    ],
    ["a gap gives a class", asClass, (row) => (score(row) > 1 ? noise(row, "n") : "")],
    ["a number gives a number", asAmount, (row) => -Math.log(asAmount(row)) + noise(row, "n") / 5],
    ["a category gives a number", asAmount, (row) => `band ${Math.floor(score(row) * 6)}`],
    ["a gap gives a number", claim, (row) => (claim(row) > 0 ? noise(row, "n") : "")],
  ])("%s", async (_, y, extra) => {
    expect(await warningsOf(table(600, y, extra))).toEqual([
      warning("target-leakage", 'column "extra" alone'),
    ]);
  });

  test("finds the leak of a class that a uniform sample would hardly hold", async () => {
    const text = table(6000, isRare, (row) => (isRare(row) ? "fraud" : ""));
    expect(await warningsOf(text)).toEqual([
      warning("target-leakage", '"extra"'),
      warning("class-imbalance", '"true" has'),
    ]);
  });

  test("keeps the column, and is silent once it is removed", async () => {
    const text = table(200, asClass, asClass);
    const { features } = await check({ source: write("data.csv", text), target: "y" });
    expect(features).toContain("extra");
    expect(await warningsOf(text, ["transforms=[{removeColumns: [extra]}]"])).toEqual([]);
  });

  test("looks at the training rows alone", async () => {
    const later = write(
      "test.csv",
      table(3000, asClass, (row) => Number(score(row) > 1)),
    );
    expect(await warningsOf(table(60, asClass), [`data.test.path=${later}`])).toEqual([]);
  });
});

test.each([
  ["classes", asClass, undefined],
  ["numbers", asAmount, undefined],
  ["a strong predictor", asClass, (row) => score(row) + noise(row, "n") / 2],
  ["many categories", asClass, (row) => `shop ${row % 90}`],
])("a clean table of %s gives no warning", async (_, y, extra) => {
  expect(await warningsOf(table(600, y, extra))).toEqual([]);
});

test("a column is constant only if no training row differs", async () => {
  expect(await warningsOf(table(100, asClass, () => "EU"))).toEqual([
    warning("constant-column", 'column "extra" has one value'),
  ]);
  const once = table(5000, asClass, (row) => Number(row === 4998));
  expect(await warningsOf(once, ["data.split.validation=0"])).toEqual([]);
});

describe("duplicate-rows", () => {
  test("counts the test rows that training holds under another id", async () => {
    const text = table(300, asClass);
    const copies = text.split("\n").slice(11, 16);
    const fresh = table(320, asClass).split("\n").slice(301, 321);
    const lines = [...fresh, ...copies.map((line) => `900${line}`)];
    const later = write("test.csv", csv("id,a,b,extra,y", lines));
    expect(await warningsOf(text, [`data.test.path=${later}`, "data.split.validation=0"])).toEqual([
      warning(
        "duplicate-rows",
        "5 of the 25 test rows are also training rows (line 22 equals training line 12)",
      ),
    ]);
  });

  test("coarse columns coincide without a warning", async () => {
    const line = (row) => ["a", "b", "y"].map((name) => Math.floor(3 * noise(row, name))).join();
    expect(await warningsOf(csv("a,b,y", linesOf(600, line)))).toEqual([]);
  });
});

test("class-imbalance begins at nine to one", async () => {
  const set = ["data.split.validation=0"];
  expect(
    await warningsOf(
      table(200, (row) => row < 20),
      set,
    ),
  ).toEqual([warning("class-imbalance", '"true" has 20 training examples and "false" has 180')]);
  expect(
    await warningsOf(
      table(200, (row) => row < 21),
      set,
    ),
  ).toEqual([]);
});

test.each([
  ["classes of noise", (row) => noise(row, "y") < 0.7, ['always answering "true"']],
  ["numbers of noise", (row) => noise(row, "y"), ["always answering the mean"]],
  ["classes that can be learnt", asClass, []],
  ["numbers that can be learnt", score, []],
])("no-better-than-baseline with %s", async (_, y, expected) => {
  const set = [
    "training.epochs=30",
    "data.split.test=0.25",
    "network.layers=[{dense: {units: 16}}]",
    "training.optimizer={adam: {learningRate: 0.02}}",
  ];
  const { warnings } = await trainOn(table(400, y), { set });
  const code = "no-better-than-baseline";
  expect(warnings.filter((one) => one.code === code)).toEqual(
    expected.map((part) => warning(code, part)),
  );
});
