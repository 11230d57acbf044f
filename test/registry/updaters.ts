import { expect } from "vitest";
import { updaters } from "../../src/nn/updaters/index.js";
import { updateBench } from "../training/update-bench.js";
import { expectClose, readFixture, type Suite } from "./numeric.js";

const fixture = readFixture("updaters");

function benchFor(name, options, values) {
  return updateBench({ optimizer: { [name]: options } }, { "a.weight": { values } });
}

export const updaterSuite: Suite<{ options: object; path: number[][] }> = {
  registry: updaters,
  cases: (name) => fixture.updaters.filter((golden) => golden.name === name),

  compare(name, { options, path }) {
    const bench = benchFor(name, options, fixture.initial);
    for (const [step, gradient] of fixture.gradients.entries()) {
      const weights = bench.step({ "a.weight": gradient });
      expectClose(weights["a.weight"], path[step], 2e-6, `step ${step + 1}`);
    }
  },

  // On a bowl, each step must go against the slope, and leave alone what has none.
  checkGradient(name, { options }) {
    const bottom = [-40, 60, 0];
    let weights = [1, -1, 0];
    const bench = benchFor(name, options, weights);
    for (let step = 0; step < 5; step++) {
      const slope = weights.map((weight, index) => (weight - bottom[index]) / 100);
      const next = bench.step({ "a.weight": slope })["a.weight"];
      const directions = next.map((weight, index) => Math.sign(weight - weights[index]));
      expect(directions).toEqual([-1, 1, 0]);
      weights = next;
    }
  },
};
