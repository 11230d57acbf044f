// Calibrating probabilities that add up to 1 in each row.

import { itemAt } from "../support/lists.js";
import { applyCurve, type CalibrationMethod, fitCurve, safeLog } from "./curves.js";
import type { Curve, Decision, Warn } from "./stored.js";
import { columnOf } from "./tallies.js";
import { fitTemperature, scaledSoftmax } from "./temperature.js";

interface Rows {
  readonly classes: readonly string[];
  /** Class indices. */
  readonly truth: Float64Array;
  /** [rows, classes] */
  readonly probabilities: Float32Array;
}

export function fitClassCalibration(
  method: CalibrationMethod,
  { classes, truth, probabilities }: Rows,
  warn: Warn,
): Decision {
  if (method === "temperature") {
    const temperature = fitTemperature(Float64Array.from(probabilities, safeLog), truth);
    if (temperature === undefined) {
      warn("not-calibrated", "no validation example is wrong, so the temperature stays 1");
    }
    return { temperature: temperature ?? 1 };
  }
  const width = classes.length;
  const allLogOdds = mapRows(probabilities, width, writeLogOdds);
  const curves = (width === 2 ? [1] : [...classes.keys()]).map((index) => {
    const answers = truth.map((actual) => (actual === index ? 1 : 0));
    const logOdds = columnOf(allLogOdds, width, index);
    return fitCurve(method, { label: itemAt(classes, index), logOdds, answers }, warn);
  });
  return { curves };
}

export function calibrateClasses(
  { temperature, curves }: Decision,
  probabilities: Float32Array,
  width: number,
): Float32Array {
  if (temperature !== undefined) {
    const soften: RowMap = (row, into) => scaledSoftmax(row.map(safeLog), 1 / temperature, into);
    return new Float32Array(mapRows(probabilities, width, soften));
  }
  if (curves !== undefined) {
    const follow: RowMap = (row, into) => followCurves(curves, row, into);
    return new Float32Array(mapRows(probabilities, width, follow));
  }
  return probabilities;
}

type RowMap = (row: Float64Array, into: Float64Array) => void;

function mapRows(matrix: Float32Array, width: number, write: RowMap): Float64Array {
  const given = new Float64Array(matrix);
  const mapped = new Float64Array(matrix.length);
  for (let start = 0; start < matrix.length; start += width) {
    write(given.subarray(start, start + width), mapped.subarray(start, start + width));
  }
  return mapped;
}

/** Each class against the sum of the others, which is exact where 1 − p has rounded to 0. */
function writeLogOdds(row: Float64Array, into: Float64Array): void {
  let before = 0;
  for (const [index, probability] of row.entries()) {
    into[index] = before;
    before += probability;
  }
  let after = 0;
  for (let index = row.length - 1; index >= 0; index--) {
    const probability = itemAt(row, index);
    into[index] = safeLog(probability) - safeLog(itemAt(into, index) + after);
    after += probability;
  }
}

function followCurves(
  curves: readonly (Curve | null)[],
  row: Float64Array,
  into: Float64Array,
): void {
  writeLogOdds(row, into);
  if (row.length === 2) {
    into.set(applyCurve(curves[0] ?? null, itemAt(into, 1)));
    return;
  }
  const logs = into.map((logOdds, index) => safeLog(applyCurve(curves[index] ?? null, logOdds)[1]));
  scaledSoftmax(logs, 1, into);
}
