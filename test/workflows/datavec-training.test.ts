// Training with a DataVec process as the pipeline.

import { expect, test } from "vitest";
import { evaluate, train } from "../../src/index.js";
import { csv, linesOf, predictText, recordsOf, refusal, spread, workspace } from "./harness.js";

const { path, write } = workspace();
const HEADER = "size,colour,label";
const lines = linesOf(60, (row) => {
  const size = spread(row, 37);
  return `${size},${["red", "blue"][row % 2]},${size > 0.5 ? "yes" : "no"}`;
});
const data = write("rows.csv", csv(HEADER, lines));

const step = (name, fields) => ({ transform: { [name]: fields } });
const dropWhere = (condition) => ({ filter: { ConditionFilter: { condition } } });
const labelToInteger = step("CategoricalToIntegerTransform", { columnName: "label" });
const squash = step("DoubleMathFunctionTransform", { columnName: "size", mathFunction: "EXP" });
const dropLarge = dropWhere({
  DoubleColumnCondition: { columnName: "size", op: "GreaterThan", value: Math.exp(0.8) },
});

function trainWith(config) {
  const whole = { data: { path: data }, target: "label", training: { epochs: 2 }, ...config };
  return train({ source: write("config.json", JSON.stringify(whole)), out: path("model.zip") });
}

function trainProcess(actionList, config = {}) {
  const columns = [
    { Double: { name: "size" } },
    { Categorical: { name: "colour", stateNames: ["red", "blue"] } },
    { Categorical: { name: "label", stateNames: ["no", "yes"] } },
  ];
  const process = { initialSchema: { Schema: { columns } }, actionList };
  return trainWith({ pipeline: write("process.json", JSON.stringify(process)), ...config });
}

async function predictions({ model }) {
  const unlabelled = csv("size,colour", ["0.1,red", "0.95,blue"]);
  return recordsOf((await predictText(model, unlabelled)).text);
}

test.each([labelToInteger, step("CategoricalToOneHotTransform", { columnName: "label" })])(
  "with %j, the model answers with labels and scores the file as it is",
  async (encoding) => {
    const trained = await trainProcess([squash, encoding]);
    expect(Object.keys((await predictions(trained))[0])).toContain("probability[yes]");
    expect((await evaluate({ model: trained.model, data })).rows).toBe(60);
  },
);

test("predict repeats a step that stands before a filter", async () => {
  const imported = await trainProcess([squash, dropLarge, labelToInteger]);
  const byHand = await trainWith({
    data: { path: data, prepare: [{ filter: "exp(size) <= exp(0.8)" }] },
    schema: { colour: { states: ["red", "blue"] } },
    transforms: [{ derive: { name: "size", expression: "exp(size)" } }],
  });
  expect(imported.rows.prepared.dropped).toBeGreaterThan(5);
  expect(imported.warnings.map(({ code }) => code)).not.toContain("prepared-column");
  expect(await predictions(imported)).toEqual(await predictions(byHand));
});

test("a target that the process renames and computes is no feature", async () => {
  const rename = step("RenameColumnsTransform", { oldNames: ["label"], newNames: ["y"] });
  const add = step("IntegerMathOpTransform", { columnName: "y", mathOp: "Add", scalar: 5 });
  const trained = await trainProcess([labelToInteger, rename, add], { target: "y" });
  expect(Object.keys((await predictions(trained))[0])).toContain("probability[6]");
});

test("a target that is changed in place is warned of, since evaluate will not change it", async () => {
  const { warnings } = await trainProcess([squash], { target: "size" });
  expect(warnings.map(({ code }) => code)).toContain("prepared-column");
});

test("a feature that is computed from the target is refused", async () => {
  const copy = step("DuplicateColumnsTransform", {
    columnsToDuplicate: ["label"],
    newColumnNames: ["leak"],
  });
  expect((await refusal(trainProcess([copy]))).message).toContain('"leak" is computed from');
});
