// YOLOv2's output: each cell of a grid has a slot for each anchor, which may hold a box.

import type { Tensor } from "../../graph/tensor.js";
import { add, divide, minimum, multiply, subtract } from "../../ops/arithmetic.js";
import { exp, sigmoid } from "../../ops/functions.js";
import { constant } from "../../ops/leaves.js";
import { expandDims } from "../../ops/shaping.js";
import { concat, slice, stack } from "../../ops/slicing.js";
import { softmax } from "../../ops/softmax.js";
import { itemAt, range } from "../../support/lists.js";
import { type Boxes, fieldOf } from "./boxes.js";

export interface Grid {
  readonly rows: number;
  readonly columns: number;
  /** Width and height, as shares of the image. */
  readonly anchors: readonly (readonly [number, number])[];
  readonly classes: number;
}

/** A slot's raw values, which one for each class follows. */
export const SLOT = { x: 0, y: 1, width: 2, height: 3, objectness: 4, classes: 5 } as const;

/** Keeps a wild start from overflowing. */
const LARGEST_LOG_SIZE = 8;

export function slotCount({ rows, columns, anchors }: Grid): number {
  return rows * columns * anchors.length;
}

/** From raw values of [batch, slots, 5 + classes]. */
export function boxesOf(raw: Tensor, grid: Grid): Boxes {
  const { rows, columns, anchors } = grid;
  const bySlot = (valueFor: (slot: number) => number): Tensor =>
    constant(range(slotCount(grid)).map(valueFor), [slotCount(grid)]);
  const cellOf = (slot: number): number => Math.floor(slot / anchors.length);
  const column = bySlot((slot) => cellOf(slot) % columns);
  const row = bySlot((slot) => Math.floor(cellOf(slot) / columns));
  const x = divide(add(sigmoid(fieldOf(raw, SLOT.x)), column), columns);
  const y = divide(add(sigmoid(fieldOf(raw, SLOT.y)), row), rows);
  const halfOf = (field: number, axis: 0 | 1): Tensor =>
    multiply(
      exp(minimum(fieldOf(raw, field), LARGEST_LOG_SIZE)),
      bySlot((slot) => itemAt(anchors, slot % anchors.length)[axis] / 2),
    );
  const [across, down] = [halfOf(SLOT.width, 0), halfOf(SLOT.height, 1)];
  return {
    left: subtract(x, across),
    top: subtract(y, down),
    right: add(x, across),
    bottom: add(y, down),
  };
}

/** [batch, slots, 4 + classes]: left, top, right, bottom, and each class's score. */
export function decode(raw: Tensor, grid: Grid): Tensor {
  const { left, top, right, bottom } = boxesOf(raw, grid);
  const objectness = expandDims(sigmoid(fieldOf(raw, SLOT.objectness)), 2);
  const scores = multiply(softmax(slice(raw, 2, SLOT.classes, grid.classes)), objectness);
  return concat([stack([left, top, right, bottom], 2), scores], 2);
}
