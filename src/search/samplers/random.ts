import { itemAt } from "../../support/lists.js";
import type { Axis, Point } from "../axes.js";
import { Draws } from "./draws.js";
import type { Observation, Sampler } from "./sampler.js";

/** For each earlier trial. The last untried point of a finite space is then missed once in e^20. */
const ATTEMPTS = 20;

export function randomSampler(axes: readonly Axis[], seed: number): Sampler {
  return {
    waitsFor: () => 0,
    propose(earlier): Point | undefined {
      const draws = new Draws(`${seed}/random/${earlier.length}`);
      const isNew = noveltyTest(axes, earlier);
      for (let attempt = 0; attempt < ATTEMPTS * (earlier.length + 1); attempt++) {
        const point = axes.map(() => draws.uniform());
        if (isNew(point)) {
          return point;
        }
      }
      return undefined;
    },
  };
}

/** Equal values give equal bits, so a trial is never worth running twice. */
export function noveltyTest(
  axes: readonly Axis[],
  earlier: readonly Observation[],
): (point: Point) => boolean {
  const spell = (point: Point): string =>
    JSON.stringify(axes.map((axis, index) => axis.valueAt(itemAt(point, index))));
  const tried = new Set(earlier.map(({ point }) => spell(point)));
  return (point) => !tried.has(spell(point));
}
