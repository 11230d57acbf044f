// The loss of YOLOv2 (Redmon and Farhadi, 2017), with the weights that its authors trained with.

import type { Tensor } from "../../graph/tensor.js";
import {
  add,
  clip,
  divide,
  maximum,
  minimum,
  multiply,
  square,
  subtract,
} from "../../ops/arithmetic.js";
import { floor, log, sigmoid } from "../../ops/functions.js";
import { constant } from "../../ops/leaves.js";
import { cast, equal, greaterEqual, lessEqual, stopGradient } from "../../ops/logic.js";
import { matmul } from "../../ops/matmul.js";
import { argmax } from "../../ops/ordering.js";
import { max, sum } from "../../ops/reductions.js";
import { expandDims } from "../../ops/shaping.js";
import { slice } from "../../ops/slicing.js";
import { logSoftmax } from "../../ops/softmax.js";
import { range } from "../../support/lists.js";
import { fieldOf, mapEdges, type Objects, overlapOf, TINY } from "./boxes.js";
import { boxesOf, type Grid, SLOT, slotCount } from "./grid.js";

const OBJECT_WEIGHT = 5;
/** A slot that overlaps an object by more is not blamed for claiming one. */
const NEAR_MISS = 0.6;

/** Each is [batch, objects]. */
interface Assignment {
  readonly slot: Tensor;
  /** Within the cell, from 0 to 1. */
  readonly x: Tensor;
  readonly y: Tensor;
  /** Logarithms of the size over the anchor's. */
  readonly width: Tensor;
  readonly height: Tensor;
  readonly area: Tensor;
}

/** [batch], from raw values of [batch, slots, 5 + classes]. */
export function yoloLoss(raw: Tensor, objects: Objects, grid: Grid): Tensor {
  const isPresent = cast(greaterEqual(objects.classes, 0), "float32");
  const wanted = assign(objects, grid);
  // These two are [batch, objects, slots].
  const owns = multiply(marks(wanted.slot, slotCount(grid)), expandDims(isPresent, 2));
  const overlaps = multiply(
    overlapOf(
      mapEdges(objects, (edge) => expandDims(edge, 2)),
      mapEdges(boxesOf(stopGradient(raw), grid), (edge) => expandDims(edge, 1)),
    ),
    expandDims(isPresent, 2),
  );

  const chosen = matmul(owns, raw);
  const misplacement = [
    halfSquare(sigmoid(fieldOf(chosen, SLOT.x)), wanted.x),
    halfSquare(sigmoid(fieldOf(chosen, SLOT.y)), wanted.y),
    halfSquare(fieldOf(chosen, SLOT.width), wanted.width),
    halfSquare(fieldOf(chosen, SLOT.height), wanted.height),
  ].reduce((total, term) => add(total, term));
  const reached = sum(multiply(owns, overlaps), { axes: 2 });
  const doubt = halfSquare(sigmoid(fieldOf(chosen, SLOT.objectness)), reached);
  const logChances = logSoftmax(slice(chosen, 2, SLOT.classes, grid.classes));
  const logChance = sum(multiply(logChances, marks(objects.classes, grid.classes)), { axes: 2 });
  const ofObjects = subtract(
    add(multiply(misplacement, subtract(2, wanted.area)), multiply(doubt, OBJECT_WEIGHT)),
    logChance,
  );

  const isEmpty = cast(lessEqual(max(add(overlaps, owns), { axes: 1 }), NEAR_MISS), "float32");
  const claims = multiply(square(sigmoid(fieldOf(raw, SLOT.objectness))), 0.5);
  return add(
    sum(multiply(ofObjects, isPresent), { axes: 1 }),
    sum(multiply(claims, isEmpty), { axes: 1 }),
  );
}

function halfSquare(actual: Tensor, wanted: Tensor): Tensor {
  return multiply(square(subtract(actual, wanted)), 0.5);
}

/** Adds an axis that is 1 at each index, and 0 elsewhere. */
function marks(indices: Tensor, count: number): Tensor {
  return cast(equal(expandDims(indices, 2), constant(range(count), [count])), "float32");
}

/** An object goes to the cell of its centre, and there to the anchor that is most like it. */
function assign(objects: Objects, { rows, columns, anchors }: Grid): Assignment {
  const { left, top, right, bottom } = objects;
  const width = maximum(subtract(right, left), TINY);
  const height = maximum(subtract(bottom, top), TINY);
  const area = multiply(width, height);
  const sides = (axis: 0 | 1): Tensor =>
    constant(
      anchors.map((anchor) => anchor[axis]),
      [anchors.length],
    );
  const [widths, heights] = [sides(0), sides(1)];
  const shared = multiply(
    minimum(expandDims(width, 2), widths),
    minimum(expandDims(height, 2), heights),
  );
  const united = subtract(add(expandDims(area, 2), multiply(widths, heights)), shared);
  const anchor = cast(argmax(divide(shared, united), 2), "float32");
  const logOver = (size: Tensor, ofAnchors: Tensor): Tensor =>
    log(divide(size, sum(multiply(marks(anchor, anchors.length), ofAnchors), { axes: 2 })));

  const x = multiply(add(left, right), columns / 2);
  const y = multiply(add(top, bottom), rows / 2);
  const column = clip(floor(x), 0, columns - 1);
  const row = clip(floor(y), 0, rows - 1);
  return {
    slot: add(multiply(add(multiply(row, columns), column), anchors.length), anchor),
    x: subtract(x, column),
    y: subtract(y, row),
    width: logOver(width, widths),
    height: logOver(height, heights),
    area,
  };
}
