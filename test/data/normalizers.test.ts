import { describe, expect, test } from "vitest";
import { normalizers } from "../../src/data/normalizers/index.js";
import { fitScaling, loadScaling } from "../../src/data/normalizers/scaling.js";
import { NumberSummary } from "../../src/data/summaries/number-summary.js";
import { expectClose, readFixture } from "../registry/numeric.js";
import { featuresOf, fitOn } from "./helpers.js";

const golden = readFixture("normalizers");

describe.each(normalizers.names)("%s", (name) => {
  const cases = golden.cases.filter((item) => item.name === name);

  test("has a golden case", () => {
    expect(cases).not.toHaveLength(0);
  });

  test.each(cases)(
    "matches scikit-learn both ways with $options",
    ({ options, applied, reverted }) => {
      const summary = new NumberSummary();
      summary.addAll(Float64Array.from(golden.training));
      const stored = JSON.stringify(fitScaling({ [name]: options }, summary, {}));
      const scaling = loadScaling(JSON.parse(stored));
      expectClose(golden.later.map(scaling.apply), applied, 1e-12);
      expectClose(golden.scaled.map(scaling.revert), reverted, 1e-12);
    },
  );
});

const TABLE = "a,b,y\n0.5,10.5,100.5\n1.5,20.5,300.5\n2.5,50.5,200.5";

test("a column and a target can each have a normalizer of their own", async () => {
  const { pipeline } = await fitOn(TABLE, { normalizers: { b: "minMax", y: "minMax" } });
  expect(await featuresOf(pipeline, "a,b\n2.5,30.5")).toEqual([2.5, 0.5]);
  const [target] = pipeline.targets;
  expect([...target.encode(Float64Array.of(150.5))]).toEqual([0.25]);
  expect([...target.decode(Float32Array.of(0.75))]).toEqual([250.5]);
});

test("a normalizer for a column that is not scaled is refused", async () => {
  await expect(fitOn(TABLE, { normalizers: { c: "robust" } })).rejects.toMatchObject({
    path: ["normalizers", "c"],
  });
});
