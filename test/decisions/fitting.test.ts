import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { conformalMargin, fewestExamplesFor } from "../../src/decisions/conformal.js";
import { classDecider, labelDecider, reaches } from "../../src/decisions/deciders.js";
import { CALIBRATIONS } from "../../src/decisions/options.js";
import { ClassificationAccumulator } from "../../src/metrics/classification.js";
import { MultiLabelAccumulator } from "../../src/metrics/multi-label.js";
import { packagePath } from "../../src/support/package-root.js";

const golden = JSON.parse(readFileSync(packagePath("test", "fixtures", "decisions.json"), "utf8"));

const largestGap = (found, expected) =>
  Math.max(...expected.map((value, index) => Math.abs(found[index] - value)));

function fitted(decider, truth, outputs) {
  const warnings = [];
  const decision = decider.fit(Float64Array.from(truth), Float32Array.from(outputs), (code) =>
    warnings.push(code),
  );
  return { decision, warnings };
}

const noAndYes = (probabilities) => probabilities.flatMap((yes) => [1 - yes, yes]);
const binary = (options) => classDecider(["no", "yes"], "yes", options);

describe.each(golden.classes)("$classes classes, against scikit-learn", (given) => {
  const classes = ["a", "b", "c"].slice(0, given.classes);

  test.each(CALIBRATIONS)("%s", (calibration) => {
    const decider = classDecider(classes, null, { calibration });
    const { decision } = fitted(decider, given.truth, given.probabilities);
    const found = decider.calibrate(decision, Float32Array.from(given.later));
    expect(largestGap(found, given.calibrated[calibration])).toBeLessThan(1e-5);
    expect(largestGap(found, given.later)).toBeGreaterThan(0.05);
  });

  test("brier and ece", () => {
    const accumulator = new ClassificationAccumulator(classes);
    accumulator.add(given.truth, Float32Array.from(given.probabilities));
    const { brier, ece } = accumulator.result().metrics;
    expect(brier).toBeCloseTo(given.metrics.brier, 10);
    expect(ece).toBeCloseTo(given.metrics.ece, 10);
  });
});

test.each(CALIBRATIONS)("%s treats a label as it does the second of two classes", (calibration) => {
  const [{ truth, probabilities, later, calibrated }] = golden.classes;
  // Both labels are the same question, the first one asked the other way round.
  const answersOf = (rows) => Float32Array.from(noAndYes([...rows]));
  const decider = labelDecider(["a", "b"], answersOf, { calibration });
  const { decision } = fitted(decider, truth, probabilities);
  const found = decider.calibrate(decision, Float32Array.from(later));
  expect(largestGap(found, calibrated[calibration])).toBeLessThan(1e-3);
});

test.each(CALIBRATIONS)("%s stays finite on probabilities of exactly 0 and 1", (calibration) => {
  const outputs = noAndYes([0, 0, 1, 1, 1, 0.5]);
  const { decision } = fitted(binary({ calibration }), [0, 1, 1, 1, 0, 1], outputs);
  const found = binary({ calibration }).calibrate(decision, Float32Array.from(outputs));
  expect(found.every((probability) => probability > 0 && probability < 1)).toBe(true);
});

test("what the rows cannot settle is left as it is, with a warning", () => {
  const outputs = noAndYes([0.2, 0.9]);
  expect(fitted(binary({ calibration: "temperature" }), [0, 1], outputs)).toEqual({
    decision: { temperature: 1 },
    warnings: ["not-calibrated"],
  });
  expect(fitted(binary({ calibration: "platt", threshold: "f1" }), [0, 0], outputs)).toEqual({
    decision: { curves: [null], thresholds: [0.5] },
    warnings: ["not-calibrated", "threshold-not-chosen"],
  });
});

describe("thresholds", () => {
  const { truth, probabilities, rules } = golden.thresholds;

  test.each(rules)("$rule flags the rows that a search with scikit-learn does", (given) => {
    const { decision } = fitted(binary({ threshold: given.rule }), truth, noAndYes(probabilities));
    const flagged = Float32Array.from(probabilities).filter((probability) =>
      reaches(probability, decision.thresholds[0]),
    );
    expect(flagged).toHaveLength(given.flagged);
  });

  test("a precision out of reach gives the best there is", () => {
    const outputs = noAndYes([0.875, 0.75, 0.25]);
    expect(fitted(binary({ threshold: { precision: 0.9 } }), [0, 1, 0], outputs)).toEqual({
      decision: { thresholds: [0.5] },
      warnings: ["precision-not-reached"],
    });
  });

  test("the first class may be the positive one", () => {
    const decider = classDecider(["no", "yes"], "no", { threshold: "f1" });
    expect(fitted(decider, [0, 1], noAndYes([0.75, 1])).decision).toEqual({ thresholds: [0.125] });
  });

  test("a probability written as 0.7 reaches 0.7", () => {
    expect(Math.fround(0.7)).toBeLessThan(0.7);
    expect(reaches(Math.fround(0.7), 0.7)).toBe(true);
  });
});

test("the multi-label metrics are scikit-learn's", () => {
  const { truth, probabilities, thresholds, metrics, f1ByLabel } = golden.labels;
  const applies = (probability, label) => probability >= thresholds[label];
  const accumulator = new MultiLabelAccumulator(["a", "b", "c", "d"], applies);
  for (const span of [[0, 100], [100]]) {
    accumulator.add(
      Float32Array.from(truth.slice(...span)),
      Float32Array.from(probabilities.slice(...span)),
    );
  }
  const result = accumulator.result();
  expect(Object.keys(result.metrics)).toEqual(Object.keys(metrics));
  expect(largestGap(Object.values(result.metrics), Object.values(metrics))).toBeLessThan(1e-10);
  const found = result.perClass.map(({ f1 }) => f1);
  expect(largestGap(found, f1ByLabel)).toBeLessThan(1e-10);
});

describe("conformal margins", () => {
  test.each([
    [0.9, 10],
    [0.9, 37],
    [0.8, 20],
    [0.95, 101],
  ])("at %d, cover the fewest of %d rows left out in turn that keep the level", (level, count) => {
    const errors = Float64Array.from({ length: count }, (_, row) => Math.tan(row + 1));
    const covered = errors.filter((error, row) => {
      const others = errors.filter((_, other) => other !== row);
      return Math.abs(error) <= conformalMargin(level, others, new Float64Array(count - 1));
    });
    expect(covered.length / count).toBeGreaterThanOrEqual(level);
    expect((covered.length - 1) / count).toBeLessThan(level);
  });

  test("need so many examples", () => {
    expect([0.5, 0.9, 0.95, 0.99].map(fewestExamplesFor)).toEqual([1, 9, 19, 99]);
  });
});
