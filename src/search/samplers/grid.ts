import { itemAt } from "../../support/lists.js";
import type { Axis, Point } from "../axes.js";
import type { Sampler } from "./sampler.js";

export interface GridSampler extends Sampler {
  readonly size: number;
}

/** Every combination, with the last axis changing fastest. */
export function gridSampler(axes: readonly Axis[], points: number): GridSampler {
  const lines = axes.map((axis) => axis.grid(points));
  const sizeFrom = (first: number): number =>
    lines.slice(first).reduce((product, { length }) => product * length, 1);
  const size = sizeFrom(0);
  return {
    size,
    waitsFor: () => 0,
    propose({ length: index }): Point | undefined {
      if (index >= size) {
        return undefined;
      }
      return lines.map((line, axis) =>
        itemAt(line, Math.floor(index / sizeFrom(axis + 1)) % line.length),
      );
    },
  };
}
