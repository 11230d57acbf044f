import { describe, expect, test } from "vitest";
import { compile } from "../../src/compiler/compile.js";
import { Session } from "../../src/engine/session.js";
import { add, divide, multiply } from "../../src/ops/arithmetic.js";
import { log } from "../../src/ops/functions.js";
import { placeholder } from "../../src/ops/leaves.js";
import { greater, where } from "../../src/ops/logic.js";
import { findCulprit } from "../../src/training/doctor/culprit.js";
import {
  asClass,
  asPrice,
  COLUMNS,
  csv,
  refusal,
  sampleLines,
  workspace,
} from "../workflows/harness.js";

const { trainOn } = workspace();

const withCell = (lines, row, cell) => lines.with(row, lines[row].replace(/,[^,]*/, `,${cell}`));

describe.each([
  ["classification", asClass],
  ["regression", asPrice],
])("%s", (_, label) => {
  const lines = sampleLines(200, label);
  const diverge = (chosen, set) => refusal(trainOn(csv(COLUMNS, chosen), { set }));

  describe.each(["sgd", "adam"])("under %s", (optimizer) => {
    test("a huge rate names a layer, and blames no data", async () => {
      const error = await diverge(lines, [`training.optimizer.${optimizer}.learningRate=1e30`]);
      expect(error.exitStatus).toBe(3);
      expect(error.diagnosis).toMatchObject({ epoch: 1, step: 2, phase: "forward", data: null });
      expect(error.diagnosis.cures).toEqual(["lowerRate"]);
      expect(error.message).toMatch(/matmul gave .* in layer "dense\w+"/);
    });

    test.each([7, 150])("1e30 in row %i names a layer, the line and the column", async (row) => {
      const set = ["normalizer=none", `training.optimizer=${optimizer}`];
      const error = await diverge(withCell(lines, row, "1e30"), set);
      expect(error.exitStatus).toBe(3);
      expect(error.diagnosis.data).toMatchObject({ line: row + 2, column: "a", value: "1e30" });
      expect(error.diagnosis.layer).toMatch(/^(ensemble|dense|output)/);
      expect(error.message).toContain(`line ${row + 2}, column "a"`);
    });
  });
});

test("Adam's state overflows at the very step that meets the row, though the loss stays finite", async () => {
  const lines = sampleLines(200, asClass);
  const twice = [...lines, "p,1e30,0,red,yes", "q,1e30,0,red,no"];
  const set = ["normalizer=none", "training={epochs: 50, batchSize: 10, shuffle: false}"];
  const { diagnosis } = await refusal(trainOn(csv(COLUMNS, twice), { set }));
  expect(diagnosis).toMatchObject({ epoch: 1, step: 21, phase: "update", value: "Infinity" });
  expect(diagnosis.parameter).toBe("ensemble1.scale");
});

test("a huge value is reported although a tanh hides it", async () => {
  const text = csv(COLUMNS, withCell(sampleLines(40, asClass), 3, "1e30"));
  const set = ["normalizer=none", "network.layers=[{dense: {units: 4, activation: tanh}}]"];
  const { diagnosis, message } = await refusal(trainOn(text, { set }));
  expect(diagnosis).toMatchObject({ epoch: 1, op: "matmul", data: { line: 5, column: "a" } });
  expect(message).toContain("too large to square");
});

test("a validation row is blamed when it alone overflows", async () => {
  const lines = sampleLines(20, asPrice);
  const set = ["normalizer=none", "data.split.validation=0.5", "training.epochs=1"];
  const phases = [];
  for (const row of lines.keys()) {
    const text = csv(COLUMNS, withCell(lines, row, "-1e30"));
    const { diagnosis } = await refusal(trainOn(text, { set }));
    expect(diagnosis.data.line).toBe(row + 2);
    phases.push(diagnosis.phase);
  }
  expect(phases.filter((phase) => phase === "validation")).toHaveLength(10);
});

describe("a NaN in a branch that is not taken", () => {
  function culpritOf(build, values) {
    const x = placeholder("x", [values.length]);
    const assignments = [{ target: placeholder("y", x.shape), value: build(x) }];
    const arrays = new Map([["x", Float32Array.from(values)]]);
    return findCulprit(assignments, new Session(compile({ assignments }), { arrays }), {});
  }
  const guarded = (x) => where(greater(x, 0), add(log(x), multiply(x, x)), 0);

  test("is no fault", () => {
    expect(culpritOf(guarded, [-1, 2])).toBeUndefined();
  });

  test("does not hide the op that is at fault", () => {
    expect(culpritOf(guarded, [-1, 1e30])).toMatchObject({ op: "multiply", element: 1 });
    expect(culpritOf((x) => divide(1, guarded(x)), [-1, 2])).toMatchObject({ op: "divide" });
  });
});
