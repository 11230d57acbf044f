// What layers need to tell a series' real steps from its padding, in [batch, time, …].

import { parseDim, TIME } from "../graph/dims.js";
import { elementCount, formatShape, type Shape, ShapeError } from "../graph/shape.js";
import type { Tensor } from "../graph/tensor.js";
import { add, divide, maximum, minimum, multiply, subtract } from "../ops/arithmetic.js";
import { countUp } from "../ops/cumsum.js";
import { gather } from "../ops/gather.js";
import { fill, sizeOf } from "../ops/leaves.js";
import { cast, less, where } from "../ops/logic.js";
import { matmul } from "../ops/matmul.js";
import { broadcast, expandDims, reshape } from "../ops/shaping.js";
import { ConfigError, type ConfigPath } from "../support/errors.js";
import { itemAt } from "../support/lists.js";
import type { LayerScope } from "./layer.js";

export function dependsOnTime(shape: Shape): boolean {
  return shape.some((dim) => parseDim(dim).symbols.includes(TIME));
}

export function expectSteps({ shape }: Tensor): void {
  if (shape.length !== 3) {
    throw new ShapeError({
      expected: "[batch, time, features]",
      received: formatShape(shape),
      hint:
        shape.length < 3
          ? "Give it sequences: see data.sequence, or `repeat` a vector along a time axis."
          : "Make each step a row of features first, with `timeDistributed`.",
    });
  }
}

/** Without known lengths, as for a reshaped row, every series fills the time axis. */
export function lengthsOf(scope: LayerScope, { shape }: Tensor, input = 0): Tensor {
  const given = scope.lengths?.[input];
  return given ?? broadcast(cast(sizeOf(itemAt(shape, 1)), "int32"), shape.slice(0, 1));
}

/** 0, 1, … along the time axis, as int32 [time]. */
export function stepNumbers({ shape }: Tensor): Tensor {
  return cast(countUp(itemAt(shape, 1)), "int32");
}

/** Adds axes of size 1 at the end, so that `leading` broadcasts against `x`. */
export function alignWith(leading: Tensor, x: Tensor): Tensor {
  return reshape(
    leading,
    x.shape.map((_, axis) => leading.shape[axis] ?? 1),
  );
}

/** As bool [batch, time]. */
export function realSteps(x: Tensor, lengths: Tensor): Tensor {
  return less(stepNumbers(x), expandDims(lengths, 1));
}

export function fillPadding(x: Tensor, lengths: Tensor | undefined, value = 0): Tensor {
  return lengths === undefined ? x : where(alignWith(realSteps(x, lengths), x), x, value);
}

/** A matrix product adds in the order of the steps, so zeros after them change no bit. */
export function sumOverSteps(x: Tensor, lengths: Tensor): Tensor {
  const [batch, time, step] = [itemAt(x.shape, 0), itemAt(x.shape, 1), x.shape.slice(2)];
  const rows = reshape(fillPadding(x, lengths), [batch, time, elementCount(step)]);
  return reshape(matmul(fill(1, [batch, 1, time], x.dtype), rows), [batch, ...step]);
}

export function meanOverSteps(x: Tensor, lengths: Tensor): Tensor {
  const total = sumOverSteps(x, lengths);
  return divide(total, alignWith(cast(lengths, x.dtype), total));
}

/** [batch, time, …] as [batch · time, …]. */
export function stepsAsRows(x: Tensor): Tensor {
  return reshape(x, [elementCount(x.shape.slice(0, 2)), ...x.shape.slice(2)]);
}

/** From each series, the steps at int32 [batch, …]. One beyond the time axis gives the nearest. */
export function pickSteps(x: Tensor, positions: Tensor): Tensor {
  const time = cast(sizeOf(itemAt(x.shape, 1)), "int32");
  const firstRows = multiply(cast(countUp(itemAt(x.shape, 0)), "int32"), time);
  const within = minimum(maximum(positions, 0), subtract(time, 1));
  return gather(stepsAsRows(x), add(alignWith(firstRows, positions), within));
}

/** Undoes `stepsAsRows`, for rows that came from `sequence`. */
export function rowsAsSteps(rows: Tensor, sequence: Tensor): Tensor {
  return reshape(rows, [...sequence.shape.slice(0, 2), ...rows.shape.slice(1)]);
}

/** `subject` starts the message, and `path` leads from the layer to the option at fault. */
export function requireWholeSeries(
  scope: LayerScope,
  subject: string,
  path: ConfigPath = [],
): void {
  if (scope.carry !== undefined) {
    throw new ConfigError({
      code: "needs-whole-series",
      path,
      message: `${subject} needs a whole series, and cannot run piece by piece`,
      hint: "Change or remove it, or do not cut the series into pieces.",
    });
  }
}
