// k-means on the shapes of boxes, with 1 − IoU as the distance, so that large boxes do not dominate.

import { itemAt, range } from "../../support/lists.js";

/** Width and height, as shares of the image. */
export type Anchor = [width: number, height: number];

const MOST_ROUNDS = 100;

/** Gives up to `count`, smallest first. It starts from quantiles of area, and so needs no seed. */
export function fitAnchors(shapes: readonly Anchor[], count: number): Anchor[] {
  const sorted = shapes.toSorted(byArea);
  let anchors = range(count).map((index) =>
    itemAt(sorted, Math.floor(((index + 0.5) * sorted.length) / count)),
  );
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const clusters = anchors.map((): Anchor[] => []);
    for (const shape of sorted) {
      const overlaps = anchors.map((anchor) => centredOverlap(shape, anchor));
      itemAt(clusters, overlaps.indexOf(Math.max(...overlaps))).push(shape);
    }
    const moved = clusters.filter(({ length }) => length > 0).map(meanOf);
    if (moved.join() === anchors.join()) {
      break;
    }
    anchors = moved;
  }
  return anchors.toSorted(byArea);
}

function byArea(first: Anchor, second: Anchor): number {
  return first[0] * first[1] - second[0] * second[1] || first[0] - second[0];
}

function centredOverlap(first: Anchor, second: Anchor): number {
  const shared = Math.min(first[0], second[0]) * Math.min(first[1], second[1]);
  return shared / (first[0] * first[1] + second[0] * second[1] - shared);
}

function meanOf(shapes: readonly Anchor[]): Anchor {
  const along = (axis: 0 | 1): number =>
    shapes.reduce((total, shape) => total + shape[axis], 0) / shapes.length;
  return [along(0), along(1)];
}
