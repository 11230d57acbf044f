// What decision.json does to probabilities, on float64 [rows, classes].

import { SMALLEST_PROBABILITY } from "../../decisions/curves.js";
import { SMALLEST_DOUBT } from "../../decisions/label-calibration.js";
import type { Curve, Decision } from "../../decisions/stored.js";
import { range } from "../../support/lists.js";
import type { OnnxBuilder, Value } from "./builder.js";
import { interpolate } from "./interpolate.js";

function logFrom(onnx: OnnxBuilder, x: Value, least = SMALLEST_PROBABILITY): Value {
  return onnx.op("Log", [onnx.op("Max", [x, least])]);
}

function followCurve(onnx: OnnxBuilder, curve: Curve | null, logOdds: Value): Value {
  if (curve !== null && "logOdds" in curve) {
    return interpolate(onnx, curve.logOdds, curve.probabilities, logOdds);
  }
  let corrected = logOdds;
  if (curve !== null) {
    corrected =
      "slope" in curve
        ? onnx.op("Add", [onnx.op("Mul", [logOdds, curve.slope]), curve.intercept])
        : onnx.op("Div", [logOdds, curve.temperature]);
  }
  return onnx.op("Div", [1, onnx.op("Add", [onnx.op("Exp", [onnx.op("Neg", [corrected])]), 1])]);
}

function columnOf(onnx: OnnxBuilder, matrix: Value, index: number): Value {
  return onnx.slice(matrix, -1, index, index + 1);
}

export function calibrateClasses(
  onnx: OnnxBuilder,
  { temperature, curves }: Decision,
  probabilities: Value,
  width: number,
): Value {
  const logs = logFrom(onnx, probabilities);
  if (temperature !== undefined) {
    return onnx.op("Softmax", [onnx.op("Div", [logs, temperature])], { axis: -1 });
  }
  if (curves === undefined) {
    return probabilities;
  }
  // The sum of the others is exact where 1 − p has rounded to 0.
  const lastAxis = onnx.constant("int64", [-1], []);
  const sides = [0, 1].map((reverse) =>
    onnx.op("CumSum", [probabilities, lastAxis], { exclusive: 1, reverse }),
  );
  const logOdds = onnx.op("Sub", [logs, logFrom(onnx, onnx.op("Add", sides))]);
  if (width === 2) {
    const yes = followCurve(onnx, curves[0] ?? null, columnOf(onnx, logOdds, 1));
    return onnx.concat([onnx.op("Sub", [1, yes]), yes], -1);
  }
  const each = range(width).map((at) =>
    followCurve(onnx, curves[at] ?? null, columnOf(onnx, logOdds, at)),
  );
  return onnx.op("Softmax", [logFrom(onnx, onnx.concat(each, -1))], { axis: -1 });
}

export function calibrateLabels(onnx: OnnxBuilder, { curves }: Decision, all: Value): Value {
  const each = curves?.map((curve, at) => {
    const yes = columnOf(onnx, all, at);
    const doubt = logFrom(onnx, onnx.op("Sub", [1, yes]), SMALLEST_DOUBT);
    return curve === null
      ? yes
      : followCurve(onnx, curve, onnx.op("Sub", [logFrom(onnx, yes), doubt]));
  });
  return each === undefined ? all : onnx.concat(each, -1);
}
