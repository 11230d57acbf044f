import { describe, expect, test } from "vitest";
import { evaluate } from "../../src/compiler/evaluate.js";
import { ShapeError } from "../../src/graph/shape.js";
import { ConfigError, losses as functions } from "../../src/index.js";
import { buildOutput, output } from "../../src/nn/layers/output.js";
import { losses } from "../../src/nn/losses/index.js";
import { gradients } from "../../src/ops/gradients.js";
import { constant, fill } from "../../src/ops/leaves.js";
import { sum } from "../../src/ops/reductions.js";
import { expectClose } from "../registry/numeric.js";
import {
  asClass,
  COLUMNS,
  csv,
  linesOf,
  predictText,
  recordsOf,
  refusal,
  sampleLines,
  workspace,
} from "../workflows/harness.js";

const { trainOn } = workspace();
const valuesOf = (tensor) => [...evaluate([tensor])[0].data];
const classesOf = (count) => ({ kind: "classes", classes: linesOf(count, String) });

describe("a loss as a function", () => {
  const predictions = constant([1, 2, 3, 4], [2, 2]);
  const labels = fill(0, [2, 2]);

  test("divides by the count of nonzero weights unless told otherwise", () => {
    const weights = constant([3, 0], [2]);
    expect(valuesOf(functions.mse(predictions, labels, { weights }))).toEqual([7.5]);
    expect(valuesOf(functions.mse(predictions, labels, { weights: 2 }))).toEqual([15]);
  });

  test.each(["sum", "meanByWeight", "meanByNonzeroWeightCount"])(
    "is 0, and flat, for zero weights and %s",
    (reduction) => {
      const loss = functions.mse(predictions, labels, { weights: 0, reduction });
      expectClose([loss, ...gradients(loss, [predictions])].flatMap(valuesOf), [0, 0, 0, 0, 0], 0);
    },
  );

  test.each([
    [() => functions.mse(predictions, fill(0, [2])), /mse.*\[2, 2\].*\[2\]/],
    [() => functions.mse(predictions, labels, { weights: fill(1, [3]) }), /mse.*\[2, 2\].*\[3\]/],
    [() => functions.l2(predictions, labels, { weights: labels }), /l2.*\[2\].*\[2, 2\]/],
    [() => functions.crossEntropy(predictions, fill(0, [2])), /int32/],
    [() => functions.meanPairwiseSquaredError(fill(0, [2, 1]), fill(0, [2, 1])), /two entries/],
  ])("refuses bad shapes: %s", (call, message) => {
    expect(call).toThrow(ShapeError);
    expect(call).toThrow(message);
  });

  test.each([
    [{ delta: -1 }, /huber: delta/],
    [{ detla: 1 }, /detla/],
    [{ reduction: "mean" }, /unknown reduction "mean"/],
    [{ weights: [1, 2] }, /must be tensors/],
  ])("refuses the options %j", (options, message) => {
    expect(() => functions.huber(predictions, labels, options)).toThrow(message);
  });
});

describe("a loss in an output layer", () => {
  const targets = [
    classesOf(2),
    classesOf(3),
    { kind: "values", size: 1 },
    { kind: "values", size: 2 },
  ];
  const pairs = losses.entries.flatMap((loss) =>
    targets.filter((target) => loss.units(target)).map((target) => [loss.name, target, loss]),
  );
  const rawOf = (units, scale) =>
    constant(
      linesOf(2 * units, (at) => scale * Math.sin(at + 1)),
      [2, units],
    );

  test.each(pairs)("%s on %j moves its predictions towards the labels", (name, target, loss) => {
    const isClasses = target.kind === "classes";
    const wanted = isClasses
      ? linesOf(2 * target.classes.length, (at) => Number(at === 1 || at === target.classes.length))
      : [0.1, 0.9, 0.8, 0.2].slice(0, 2 * target.size);
    const labels = isClasses ? constant([1, 0], [2], "int32") : constant(wanted, [2, target.size]);
    const distance = (raw) =>
      Math.hypot(...valuesOf(loss.predict(raw, target)).map((value, at) => value - wanted[at]));
    const raw = rawOf(loss.units(target), 0.5);
    const terms = loss.perRow({ raw, labels, target }, losses.resolve(name).options);
    const slope = valuesOf(gradients(sum(terms), [raw])[0]);
    const moved = constant(
      valuesOf(raw).map((value, at) => value - 0.1 * slope[at]),
      raw.shape,
    );
    expect(distance(moved)).toBeLessThan(distance(raw));
  });

  test.each(pairs.filter(([, { kind }]) => kind === "classes"))(
    "%s on %j gives one probability per class",
    (_, target, loss) => {
      const units = loss.units(target);
      for (const raw of [rawOf(units, 1), rawOf(units, 500), fill(-500, [2, units])]) {
        const probabilities = loss.predict(raw, target);
        expect(probabilities.shape).toEqual([2, target.classes.length]);
        expect(Math.min(...valuesOf(probabilities))).toBeGreaterThanOrEqual(0);
        expectClose(valuesOf(sum(probabilities, { axes: 1 })), [1, 1]);
      }
    },
  );

  // With zero parameters every row's cross-entropy is ln 2, so the result shows the weighting alone.
  test.each([
    [{}, undefined, 1],
    [{}, [4, 2, 0], 3],
    [{ reduction: "meanByWeight" }, [4, 2, 0], 1],
    [{ reduction: "sum" }, [4, 2, 0], 6],
    [{}, [0, 0, 0], 0],
    [{ classWeights: { 1: 4 } }, undefined, 1],
    [{ classWeights: { 1: 4 }, reduction: "meanByNonzeroWeightCount" }, undefined, 3],
    [{ classWeights: { 1: 4 }, reduction: "sum" }, [4, 2, 0], 12],
  ])("with %j and the row weights %j is %d · ln 2", (options, weights, expected) => {
    const scope = { parameter: (_, { shape }) => fill(0, shape) };
    const { loss } = buildOutput(scope, fill(1, [3, 1]), output.options.parse(options), {
      target: classesOf(2),
      labels: constant([0, 1, 1], [3], "int32"),
      rowWeights: weights && constant(weights, [3]),
    });
    expectClose(valuesOf(loss), [expected * Math.LN2]);
  });
});

describe("a loss in a config", () => {
  const withOutput = (options, ...more) => ({
    set: [
      `network.layers=[{output: ${options}}]`,
      "task=regression",
      "training={epochs: 300, optimizer: {adam: {learningRate: 0.05}}, schedule: cosine}",
      ...more,
    ],
  });
  const twoGroups = (low, high) => linesOf(32, (row) => `${row % 2},${row % 2 ? high : low}`);

  test.each([
    ["logPoisson", 2, 12],
    ["logLoss", 0.2, 0.9],
    ["klDivergence", 0.2, 0.9],
    ["sigmoidCrossEntropy", 0.2, 0.9],
    ["huber", -500, 700],
  ])("%s predicts in the target's own units", async (loss, low, high) => {
    const { model } = await trainOn(
      csv("x,y", twoGroups(low, high)),
      withOutput(`{loss: ${loss}}`),
    );
    const { text } = await predictText(model, "x\n0\n1\n");
    expectClose(
      recordsOf(text).map(({ prediction }) => prediction),
      [low, high],
      0.01,
    );
  });

  test.each([
    ["logPoisson", "-1"],
    ["logLoss", "1.5"],
    ["klDivergence", "-0.1"],
  ])("%s treats the label %s as a bad row", async (loss, label) => {
    const data = csv("x,y", [...twoGroups(0, 1), `1,${label}`]);
    const error = await refusal(trainOn(data, withOutput(`{loss: ${loss}}`)));
    expect(error).toMatchObject({ code: "target-out-of-range", at: { line: 34, column: "y" } });
    const { rows } = await trainOn(data, withOutput(`{loss: ${loss}}`, "data.onBadRow=skip"));
    expect(rows).toMatchObject({ read: 33, rejected: 1, train: 32 });
  });

  test.each([
    ["{reduction: none}", /cannot be none/],
    ["{loss: cosineDistance}", /does not fit a target of one number/],
    ["{loss: hinge}", /does not fit a target of one number/],
  ])("%s is refused", async (options, message) => {
    const error = await refusal(trainOn(csv("x,y", twoGroups(0, 1)), withOutput(options)));
    expect(error).toBeInstanceOf(ConfigError);
    expect(error.message).toMatch(message);
  });

  test("that needs raw values cannot go on from a model that has standardised them", async () => {
    const data = csv("x,y", twoGroups(2, 12));
    const { model: from } = await trainOn(data, withOutput("{loss: mse}"));
    const error = await refusal(trainOn(data, { ...withOutput("{loss: logPoisson}"), from }));
    expect(error.message).toMatch(/the model has standardised "y"/);
  });

  test("leaves classes alone, whatever values the loss would need", async () => {
    const set = ["network.layers=[{output: {loss: focal}}]", "training.optimizer=adaDelta"];
    const { metrics } = await trainOn(csv(COLUMNS, sampleLines(200, asClass)), {
      set: [...set, "data.split.test=0.2"],
    });
    expect(metrics.accuracy).toBeGreaterThan(0.85);
  });
});
