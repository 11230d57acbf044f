import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { ShapleyPlan } from "../../src/tasks/explain/shapley-plan.js";

const { cases } = JSON.parse(
  readFileSync(new URL("../fixtures/shapley.json", import.meta.url), "utf8"),
);

// The last is an estimate, of contributions that reach several units.
const TOLERANCES = { "few columns": 1e-9, "pairwise effects": 1e-9, "higher effects": 0.5 };

const dot = (left, right) => left.reduce((sum, value, index) => sum + value * right[index], 0);

test.each(cases)("matches the shap package with $name", (golden) => {
  const { linear, pairs, curve, references } = golden;
  const model = (x) => {
    const paired = pairs.map((weights) => dot(weights, x));
    return dot(x, linear) + dot(x, paired) + curve * Math.tanh(dot(x, linear));
  };
  const plan = new ShapleyPlan(linear.length, references.length);
  expect(plan.mixtures.length).toBeLessThanOrEqual(512);
  for (const [index, row] of golden.rows.entries()) {
    const values = Float64Array.from(plan.mixtures, ({ reference, ranks, size }) =>
      model(row.map((own, column) => (ranks[column] < size ? own : references[reference][column]))),
    );
    const contributions = plan.contributions(values);
    const errors = contributions.map((value, at) => value - golden.contributions[index][at]);
    expect(Math.max(...errors.map(Math.abs))).toBeLessThan(TOLERANCES[golden.name]);
    expect(plan.baseline(values)).toBeCloseTo(golden.baseline, 9);
    expect(contributions.reduce((sum, one) => sum + one, golden.baseline)).toBeCloseTo(
      model(row),
      9,
    );
  }
});
