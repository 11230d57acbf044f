import { expect, test } from "vitest";
import { CLASSIFICATION_METRICS } from "../../src/metrics/names.js";
import { checkRequirement, parseRequirement } from "../../src/metrics/requirements.js";

function check(expression: string) {
  const requirement = parseRequirement(expression, CLASSIFICATION_METRICS);
  return checkRequirement(requirement, { accuracy: 0.82, auc: null });
}

test.each([
  ["accuracy>=0.9", false],
  ["accuracy>=0.82", true],
  ["accuracy>0.82", false],
  ["accuracy<=0.82", true],
  ["accuracy<0.82", false],
  [" accuracy > 5e-1 ", true],
])("%s at an accuracy of 0.82 gives %s", (expression, passed) => {
  expect(check(expression)).toEqual({ expression, value: 0.82, passed });
});

test.each(["auc>=0", "auc<=1"])("an undefined metric fails %s", (expression) => {
  expect(check(expression)).toEqual({ expression, value: null, passed: false });
});

test.each(["", "accuracy", "accuracy>=", "accuracy=0.8", "accuracy=>0.8", "accuracy>=85%"])(
  "refuses %j",
  (expression) => {
    expect(() => check(expression)).toThrow(expect.objectContaining({ code: "bad-requirement" }));
  },
);

test("names the nearest metric", () => {
  expect(() => check("acuracy>=0.8")).toThrow(
    expect.objectContaining({ code: "unknown-metric", hint: 'Did you mean "accuracy"?' }),
  );
});
