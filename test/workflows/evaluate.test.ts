import { beforeAll, expect, test } from "vitest";
import { evaluate } from "../../src/index.js";
import { csv, linesOf, refusal, workspace } from "./harness.js";

const { write, trainOn } = workspace();
let model = "";

// The model gets all but the last of these right.
const fiveRows = "x,y\n0,low\n1,low\n98,high\n99,high\n97,low\n";
const evaluateOn = (text, request = {}) =>
  evaluate({ model, data: write("rows.csv", text), ...request });

beforeAll(async () => {
  const lines = linesOf(100, (row) => `${row},${row < 50 ? "low" : "high"}`);
  const set = ["training.epochs=20", "training.batchSize=4", "positiveClass=high"];
  ({ model } = await trainOn(csv("x,y", lines), { set }));
});

test("metrics are over rows, with true classes as the confusion's rows", async () => {
  expect(await evaluateOn(fiveRows)).toMatchObject({
    task: "classification",
    rows: 5,
    classes: ["high", "low"],
    positiveClass: "high",
    metrics: { accuracy: 0.8, precision: 2 / 3, recall: 1 },
    confusion: [
      [2, 0],
      [1, 2],
    ],
  });
});

test("an unmet or undefined requirement is a result that fails", async () => {
  const { requirements } = await evaluateOn(fiveRows, { require: ["accuracy>=0.9", "f1>0.5"] });
  expect(requirements).toEqual([
    { expression: "accuracy>=0.9", value: 0.8, passed: false },
    { expression: "f1>0.5", value: 0.8, passed: true },
  ]);
  const oneClass = await evaluateOn("x,y\n0,low\n", { require: ["auc>=0"] });
  expect(oneClass.requirements).toMatchObject([{ value: null, passed: false }]);
});

test("a requirement on another task's metric is refused before the data is opened", async () => {
  const error = await refusal(evaluate({ model, data: "absent.csv", require: ["rmse<1"] }));
  expect(error.code).toBe("unknown-metric");
});

test.each([
  ["no target column", "x\n1\n", /no column named "y"/],
  ["no rows", "x,y\n", /no rows to evaluate/],
  ["only empty targets", "x,y\n1,\n2,\n", /no rows to evaluate; all were left out/],
  ["a class that training never saw", "x,y\n1,low\n2,mid\n", /line 3, column "y".*"mid"/],
])("a file with %s is refused", async (_, text, message) => {
  expect((await refusal(evaluateOn(text))).message).toMatch(message);
});
