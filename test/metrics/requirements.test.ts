import { expect, test } from "vitest";
import { CLASSIFICATION_METRICS } from "../../src/metrics/names.js";
import { keepsLimit, parseRequirement } from "../../src/metrics/requirements.js";

const vocabulary = {
  metrics: [...CLASSIFICATION_METRICS, "a.b[1].rmse"],
  classes: new Map([["recall", ["<=50K", ">50K"]]]),
};

const check = (expression) => parseRequirement(expression, vocabulary);

test.each([
  ["accuracy>=0.9", false],
  ["accuracy>=0.82", true],
  ["accuracy>0.82", false],
  ["accuracy<=0.82", true],
  ["accuracy<0.82", false],
  [" accuracy > 5e-1 ", true],
])("%s at an accuracy of 0.82 gives %s", (expression, passed) => {
  expect(keepsLimit(check(expression), 0.82)).toBe(passed);
});

test.each(["auc>=0", "auc<=1"])("an undefined metric fails %s", (expression) => {
  expect(keepsLimit(check(expression), null)).toBe(false);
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

test.each([
  ["recall[<=50K]>=0.5", { names: ["recall[<=50K]"], slice: undefined }],
  ["recall[*]>=0.5", { names: ["recall[<=50K]", "recall[>50K]"] }],
  ["recall[age=>60]>0", { names: ["recall"], slice: { column: "age", value: ">60" } }],
  [
    "low(recall[>50K][sex=*])>0",
    { names: ["recall[>50K]"], slice: { column: "sex", value: "*" }, end: "low" },
  ],
  ["high(a.b[1].rmse)<3", { names: ["a.b[1].rmse"], end: "high" }],
  ["drift[a<b]<0.1", { kind: "drift", column: "a<b" }],
])("reads %s", (expression, subject) => {
  expect(check(expression).subject).toMatchObject(subject);
});

test.each(["recall[>50k]>0", "recall[50K][sex=*]>0", "accuracy[>50K]>0"])(
  "refuses the class in %s",
  (expression) => {
    expect(() => check(expression)).toThrow(expect.objectContaining({ code: "unknown-class" }));
  },
);
