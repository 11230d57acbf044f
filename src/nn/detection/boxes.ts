// Boxes in a graph. Their edges are shares of the image.

import type { Tensor } from "../../graph/tensor.js";
import {
  add,
  clip,
  divide,
  maximum,
  minimum,
  multiply,
  relu,
  subtract,
} from "../../ops/arithmetic.js";
import { greater, where } from "../../ops/logic.js";
import { reshape } from "../../ops/shaping.js";
import { slice } from "../../ops/slicing.js";
import { itemAt } from "../../support/lists.js";

/** Each edge is [batch, boxes]. */
export interface Boxes {
  readonly left: Tensor;
  readonly top: Tensor;
  readonly right: Tensor;
  readonly bottom: Tensor;
}

export interface Objects extends Boxes {
  /** The index of each one's class, or -1 where a place holds none. */
  readonly classes: Tensor;
}

/** Left, top, right, bottom and class. */
export const OBJECT_VALUES = 5;
export const TINY = 1e-9;
/** With less of it left in the image, an object no longer counts. */
const LEAST_VISIBLE = 0.3;

/** One value of the last axis, without that axis. */
export function fieldOf(values: Tensor, index: number): Tensor {
  return reshape(slice(values, values.shape.length - 1, index, 1), values.shape.slice(0, -1));
}

/** From [batch, places × 5]. */
export function objectsOf(labels: Tensor): Objects {
  const places = Number(labels.shape[1]) / OBJECT_VALUES;
  const rows = reshape(labels, [itemAt(labels.shape, 0), places, OBJECT_VALUES]);
  const field = (index: number): Tensor => fieldOf(rows, index);
  return { left: field(0), top: field(1), right: field(2), bottom: field(3), classes: field(4) };
}

export function mapEdges(boxes: Boxes, change: (edge: Tensor) => Tensor): Boxes {
  const { left, top, right, bottom } = boxes;
  return { left: change(left), top: change(top), right: change(right), bottom: change(bottom) };
}

function areaOf({ left, top, right, bottom }: Boxes): Tensor {
  return multiply(relu(subtract(right, left)), relu(subtract(bottom, top)));
}

/** Intersection over union, with broadcasting. */
export function overlapOf(first: Boxes, second: Boxes): Tensor {
  const shared = areaOf({
    left: maximum(first.left, second.left),
    top: maximum(first.top, second.top),
    right: minimum(first.right, second.right),
    bottom: minimum(first.bottom, second.bottom),
  });
  return divide(shared, maximum(subtract(add(areaOf(first), areaOf(second)), shared), TINY));
}

/** Where the objects are once their images have been resampled through `maps`, as `warp` takes them. */
export function moveObjects(
  objects: Objects,
  maps: Tensor,
  { width, height }: { readonly width: number; readonly height: number },
): Objects {
  const inverseAt = adjugateOf(maps);
  const corners = [objects.left, objects.right].flatMap((across) =>
    [objects.top, objects.bottom].map((down) => {
      const [x, y] = [multiply(add(across, -0.5), width), multiply(add(down, -0.5), height)];
      const along = (row: number): Tensor =>
        add(add(multiply(inverseAt(row, 0), x), multiply(inverseAt(row, 1), y)), inverseAt(row, 2));
      const share = (row: number, size: number): Tensor =>
        add(divide(along(row), multiply(along(2), size)), 0.5);
      return { x: share(0, width), y: share(1, height) };
    }),
  );
  const extreme = (axis: "x" | "y", choose: typeof minimum): Tensor =>
    corners.map((corner) => corner[axis]).reduce((first, second) => choose(first, second));
  const moved = {
    left: extreme("x", minimum),
    top: extreme("y", minimum),
    right: extreme("x", maximum),
    bottom: extreme("y", maximum),
  };
  const visible = mapEdges(moved, (edge) => clip(edge, 0, 1));
  const isSeen = greater(areaOf(visible), multiply(areaOf(moved), LEAST_VISIBLE));
  return { ...visible, classes: where(isSeen, objects.classes, -1) };
}

/** The inverse but for a factor, which a projective map does not notice. Entries are [batch, 1]. */
function adjugateOf(maps: Tensor): (row: number, column: number) => Tensor {
  const flat = reshape(maps, [itemAt(maps.shape, 0), 9]);
  const at = (row: number, column: number): Tensor =>
    slice(flat, 1, 3 * (row % 3) + (column % 3), 1);
  return (row, column) =>
    subtract(
      multiply(at(column + 1, row + 1), at(column + 2, row + 2)),
      multiply(at(column + 1, row + 2), at(column + 2, row + 1)),
    );
}
