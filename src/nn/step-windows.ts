// A window that slides along each series, within that series' own length.

import * as z from "zod";
import type { Tensor } from "../graph/tensor.js";
import { add, floorDivide, maximum, multiply, remainder, subtract } from "../ops/arithmetic.js";
import { countUp } from "../ops/cumsum.js";
import { constant } from "../ops/leaves.js";
import { cast, less, where } from "../ops/logic.js";
import { broadcast, expandDims, reshape } from "../ops/shaping.js";
import { itemAt, range } from "../support/lists.js";
import { featureCount, type LayerScope, type Shortening } from "./layer.js";
import { alignWith, expectSteps, lengthsOf, pickSteps, requireWholeSeries } from "./steps.js";

export const stepCountOption = z.int().min(1).max(65_536);

export const stepPaddingOption = z
  .enum(["valid", "same", "causal"])
  .default("valid")
  .describe(
    "`valid` adds none. `same` and `causal` keep each series' length, divided by the stride: `same` pads both ends, with an odd step last, and `causal` only the start.",
  );

export interface StepWindow {
  readonly size: number;
  readonly stride: number;
  readonly dilation: number;
  readonly padding: z.output<typeof stepPaddingOption>;
}

export interface Windows {
  /** [batch, time, size, features]. Where `isInside` is false, it holds any values. */
  readonly values: Tensor;
  /** Bool [batch, time, size, 1]: the tap lies on a real step. */
  readonly isInside: Tensor;
}

/** The steps that a window covers after its first. */
function overhangOf({ size, dilation }: StepWindow): number {
  return (size - 1) * dilation;
}

export function shorteningOf(window: StepWindow): Shortening {
  return { cut: window.padding === "valid" ? overhangOf(window) : 0, stride: window.stride };
}

function paddingBefore(window: StepWindow, lengths: Tensor): Tensor | number {
  if (window.padding !== "same") {
    return window.padding === "causal" ? overhangOf(window) : 0;
  }
  const afterLastStart = remainder(subtract(lengths, 1), window.stride);
  const total = maximum(subtract(overhangOf(window), afterLastStart), 0);
  return reshape(floorDivide(total, 2), [-1, 1, 1]);
}

/** The step under each tap, as int32 [batch, time, size]. A symbolic time axis keeps its size. */
function tapPositions(input: Tensor, window: StepWindow, lengths: Tensor): Tensor {
  const { size, dilation } = window;
  const { cut, stride } = shorteningOf(window);
  const time = itemAt(input.shape, 1);
  const count = typeof time === "number" ? Math.max(Math.ceil((time - cut) / stride), 1) : time;
  const starts = expandDims(multiply(cast(countUp(count), "int32"), stride), 1);
  const taps = constant(
    range(size).map((tap) => tap * dilation),
    [size],
    "int32",
  );
  const positions = subtract(add(starts, taps), paddingBefore(window, lengths));
  return broadcast(positions, [itemAt(input.shape, 0), count, size]);
}

/** Reaches back into the piece before, and leaves this piece's last steps for the next. */
function withHistory(scope: LayerScope, input: Tensor, positions: Tensor, history: Tensor): Tensor {
  const kept = Number(history.shape[1]);
  const pick = (at: Tensor): Tensor =>
    where(expandDims(less(at, 0), -1), pickSteps(history, add(at, kept)), pickSteps(input, at));
  const fromEnd = constant(
    range(kept).map((step) => step - kept),
    [kept],
    "int32",
  );
  const last = pick(add(expandDims(lengthsOf(scope, input), 1), fromEnd));
  scope.carry?.("history", reshape(last, [itemAt(input.shape, 0), -1]));
  return pick(positions);
}

export function windowsOf(scope: LayerScope, input: Tensor, window: StepWindow): Windows {
  expectSteps(input);
  const lengths = lengthsOf(scope, input);
  const positions = tapPositions(input, window, lengths);
  const isBeforeEnd = less(positions, alignWith(lengths, positions));
  const isInside = expandDims(where(less(-1, positions), isBeforeEnd, 0), -1);
  return { values: pickSteps(input, positions), isInside };
}

/** [batch, time, size, features] with zeros outside the series. It can run piece by piece. */
export function zeroPaddedWindows(scope: LayerScope, input: Tensor, window: StepWindow): Tensor {
  expectSteps(input);
  const overhang = overhangOf(window);
  if (window.stride > 1) {
    requireWholeSeries(scope, "a stride", ["stride"]);
  }
  if (overhang > 0 && window.padding !== "causal") {
    requireWholeSeries(scope, "a window that is not causal", ["padding"]);
  }
  const features = featureCount(input);
  const carried = overhang > 0 ? scope.carried?.("history", overhang * features) : undefined;
  if (carried === undefined) {
    const { values, isInside } = windowsOf(scope, input, window);
    return where(isInside, values, 0);
  }
  const history = reshape(carried, [itemAt(input.shape, 0), overhang, features]);
  return withHistory(scope, input, tapPositions(input, window, lengthsOf(scope, input)), history);
}
