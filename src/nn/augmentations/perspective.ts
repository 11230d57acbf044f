import * as z from "zod";
import type { Tensor } from "../../graph/tensor.js";
import { add, divide, multiply, subtract } from "../../ops/arithmetic.js";
import { constant } from "../../ops/leaves.js";
import { matmul } from "../../ops/matmul.js";
import { defineAugmentation, probabilityOption } from "./augmentation.js";
import { matrices } from "./matrices.js";

interface Point {
  readonly x: Tensor;
  readonly y: Tensor;
}

/** From a quarter on, three corners could fall on one line. */
const LONGEST_MOVE = 0.2;

export const perspective = defineAugmentation({
  name: "warp",
  description: "Changes the perspective, by taking each corner from a random place near it.",
  options: z.strictObject({
    amount: z
      .number()
      .positive()
      .max(LONGEST_MOVE)
      .default(0.1)
      .describe("A corner's longest move either way, as a share of the width and of the height."),
    probability: probabilityOption(),
  }),
  map({ batch, height, width, draw }, { amount }) {
    const corner = (name: string, x: number, y: number): Point => ({
      x: draw(`${name}.x`, (x - amount) * width, (x + amount) * width),
      y: draw(`${name}.y`, (y - amount) * height, (y + amount) * height),
    });
    const topLeft = corner("topLeft", -0.5, -0.5);
    const topRight = corner("topRight", 0.5, -0.5);
    const bottomLeft = corner("bottomLeft", -0.5, 0.5);
    const bottomRight = corner("bottomRight", 0.5, 0.5);

    // The top left corner has depth 1. Two more depths make the fourth corner land in its place.
    const rightSide = difference(topRight, bottomRight);
    const bottomSide = difference(bottomLeft, bottomRight);
    const diagonal = difference(topLeft, bottomRight);
    const area = cross(rightSide, bottomSide);
    const rightDepth = divide(cross(diagonal, bottomSide), area);
    const bottomDepth = divide(cross(rightSide, diagonal), area);

    const rowFor = (axis: keyof Point): [Tensor, Tensor, Tensor] => [
      subtract(multiply(topRight[axis], rightDepth), topLeft[axis]),
      subtract(multiply(bottomLeft[axis], bottomDepth), topLeft[axis]),
      topLeft[axis],
    ];
    const fromUnitSquare = matrices(batch, [
      rowFor("x"),
      rowFor("y"),
      [add(rightDepth, -1), add(bottomDepth, -1), 1],
    ]);
    const toUnitSquare = constant([1 / width, 0, 0.5, 0, 1 / height, 0.5, 0, 0, 1], [3, 3]);
    return matmul(fromUnitSquare, toUnitSquare);
  },
});

function difference(to: Point, from: Point): Point {
  return { x: subtract(to.x, from.x), y: subtract(to.y, from.y) };
}

function cross(first: Point, second: Point): Tensor {
  return subtract(multiply(first.x, second.y), multiply(first.y, second.x));
}
