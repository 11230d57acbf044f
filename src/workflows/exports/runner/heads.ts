// A head as native/runner/head.h reads it.

import type { Curve } from "../../../decisions/stored.js";
import { type Fields, fields } from "../../../interop/runner/image.js";
import { scalingImage } from "../../../interop/runner/scaling.js";
import type { Head } from "../../../tasks/supervised/head.js";

/** In the order of `Curve::Kind`. */
const CURVES = ["none", "temperature", "platt", "isotonic"] as const;

function curveImage(curve: Curve | null): Fields {
  if (curve === null) {
    return fields(CURVES.indexOf("none"), [], []);
  }
  if ("logOdds" in curve) {
    return fields(CURVES.indexOf("isotonic"), curve.logOdds, curve.probabilities);
  }
  return "slope" in curve
    ? fields(CURVES.indexOf("platt"), [curve.slope, curve.intercept], [])
    : fields(CURVES.indexOf("temperature"), [curve.temperature], []);
}

export function headImage(head: Head, outputNames: readonly string[]): Fields {
  const { target, decision, positiveClass } = head;
  const classes = target.classes ?? [];
  return fields(
    outputNames.indexOf(target.name),
    classes,
    decision.temperature ?? Number.NaN,
    (decision.curves ?? []).map(curveImage),
    decision.thresholds?.[0] ?? Number.NaN,
    classes.indexOf(positiveClass ?? ""),
    scalingImage(target.scaling),
    decision.margin ?? Number.NaN,
  );
}
