// A supervised model's outputs: labels and probabilities, or values in the target's units.

import { EVEN_ODDS } from "../../../decisions/thresholds.js";
import type { Shape } from "../../../graph/shape.js";
import type { OnnxBuilder, Value } from "../../../interop/to-onnx/builder.js";
import { calibrateClasses, calibrateLabels } from "../../../interop/to-onnx/calibration.js";
import { revertScaling } from "../../../interop/to-onnx/table/scalings.js";
import { itemAt } from "../../../support/lists.js";
import type { Head } from "../../../tasks/supervised/head.js";

export interface HeadScope {
  readonly onnx: OnnxBuilder;
  readonly head: Head;
  /** The network's output as float64. */
  readonly given: Value;
  /** Its axes but the last. */
  readonly axes: Shape;
  /** With several targets, the target's name in brackets. */
  readonly qualifier: string;
}

function addProbabilities(scope: HeadScope, calibrated: Value, classes: readonly string[]): Value {
  const { onnx, axes, qualifier } = scope;
  const probabilities = onnx.cast(calibrated, "float32");
  onnx.metadata.set(`classes${qualifier}`, JSON.stringify(classes));
  onnx.output(`probabilities${qualifier}`, probabilities, [...axes, classes.length]);
  return probabilities;
}

function chooseClass({ onnx, head }: HeadScope, probabilities: Value): Value {
  const [threshold] = head.decision.thresholds ?? [];
  if (threshold === undefined) {
    return itemAt(onnx.node("ArgMax", [probabilities], ["int64"], { axis: -1, keepdims: 0 }), 0);
  }
  const positive = head.target.classes?.indexOf(head.positiveClass ?? "") ?? 1;
  const index = onnx.constant("int64", [positive], []);
  const ofPositive = onnx.op("Gather", [probabilities, index], { axis: -1 });
  return onnx.where(onnx.op("GreaterOrEqual", [ofPositive, threshold]), index, 1 - positive);
}

function addClasses(scope: HeadScope, classes: readonly string[]): void {
  const { onnx, head, given, axes, qualifier } = scope;
  const calibrated = calibrateClasses(onnx, head.decision, given, classes.length);
  const chosen = chooseClass(scope, onnx.cast(calibrated, "float32"));
  const names = onnx.array("string", { shape: [classes.length], data: classes });
  onnx.output(`label${qualifier}`, onnx.op("Gather", [names, chosen]), axes);
  addProbabilities(scope, calibrated, classes);
}

function addLabels(scope: HeadScope, labels: readonly string[]): void {
  const { onnx, head, given, axes, qualifier } = scope;
  const calibrated = calibrateLabels(onnx, head.decision, given);
  const thresholds = head.decision.thresholds ?? EVEN_ODDS;
  const applies = onnx.op("GreaterOrEqual", [onnx.cast(calibrated, "float32"), thresholds]);
  onnx.output(`label${qualifier}`, applies, [...axes, labels.length]);
  addProbabilities(scope, calibrated, labels);
}

function addValues({ onnx, head, given, axes, qualifier }: HeadScope): void {
  const { scaling } = head.target;
  const prediction = onnx.reshape(scaling ? revertScaling(onnx, given, scaling) : given, axes);
  onnx.output(`prediction${qualifier}`, prediction, axes);
  const { margin } = head.decision;
  if (margin !== undefined) {
    onnx.output(`lower${qualifier}`, onnx.op("Sub", [prediction, margin]), axes);
    onnx.output(`upper${qualifier}`, onnx.op("Add", [prediction, margin]), axes);
  }
}

export function addHead(scope: HeadScope): void {
  const { classes, labelSets } = scope.head.target;
  if (labelSets !== undefined) {
    addLabels(scope, labelSets.labels);
  } else if (classes !== null) {
    addClasses(scope, classes);
  } else {
    addValues(scope);
  }
}
