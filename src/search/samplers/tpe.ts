// The tree-structured Parzen estimator (Bergstra et al., 2011), with one kernel over all axes for
// each trial (Falkner et al., 2018). It proposes what is likeliest among the good trials, relative
// to the others.

import { sum } from "../../metrics/arithmetic.js";
import { itemAt, range } from "../../support/lists.js";
import { type Axis, type Point, partOf } from "../axes.js";
import { Draws } from "./draws.js";
import { noveltyTest, randomSampler } from "./random.js";
import type { Observation, Sampler } from "./sampler.js";

const RANDOM_TRIALS = 10;
const GOOD_SHARE = 0.15;
const MOST_GOOD = 25;
const CANDIDATES = 32;
/** The kernel's deviation around a lone trial, as a share of the axis. */
const BANDWIDTH = 0.15;
/**
 * The chance that a kernel draws a choice afresh, and does not keep its trial's. A bad trial says
 * little about other choices, so those get tried near the good trials, and an early one cannot stick.
 */
const CHOICE_NOISE = { good: 0.5, bad: 0.05 };

/**
 * A proposal never sees the scores of the `overlap - 1` trials before it, even if they are known.
 * So many can run beside it, and the search is the same however many really do.
 */
export function tpeSampler(axes: readonly Axis[], seed: number, overlap: number): Sampler {
  const random = randomSampler(axes, seed);
  const waitsFor = (index: number): number =>
    index < RANDOM_TRIALS ? 0 : Math.max(0, index - overlap + 1);
  return {
    waitsFor,
    propose(earlier): Point | undefined {
      const good = bestOf(earlier.slice(0, waitsFor(earlier.length)));
      if (good.length === 0) {
        return random.propose(earlier);
      }
      // Trials under way count as bad, which keeps the next ones away from them.
      const others = earlier.filter((trial) => !good.includes(trial));
      const promising = new Density(axes, good, CHOICE_NOISE.good);
      const unpromising = new Density(axes, others, CHOICE_NOISE.bad);
      const draws = new Draws(`${seed}/tpe/${earlier.length}`);
      const [best] = range(CANDIDATES)
        .map(() => promising.draw(draws))
        .filter(noveltyTest(axes, earlier))
        .map((point) => ({ point, gain: promising.at(point) / unpromising.at(point) }))
        .sort((left, right) => right.gain - left.gain);
      return best?.point ?? random.propose(earlier);
    },
  };
}

function bestOf(trials: readonly Observation[]): Observation[] {
  const scored = trials.filter(({ loss }) => loss !== undefined);
  const count = Math.min(Math.ceil(GOOD_SHARE * scored.length), MOST_GOOD);
  return scored.sort((left, right) => Number(left.loss) - Number(right.loss)).slice(0, count);
}

/** An even mixture of a kernel around each trial, and one that is flat over the whole cube. */
class Density {
  private readonly centres: readonly Point[];
  private readonly deviation: number;

  constructor(
    private readonly axes: readonly Axis[],
    trials: readonly Observation[],
    private readonly choiceNoise: number,
  ) {
    this.centres = trials.map(({ point }) => point);
    // Scott's rule.
    this.deviation = BANDWIDTH * Math.max(trials.length, 1) ** (-1 / (axes.length + 4));
  }

  draw(draws: Draws): Point {
    const centre = this.centres[partOf(draws.uniform(), this.centres.length + 1)];
    return this.axes.map(({ choices }, index) => {
      if (centre === undefined) {
        return draws.uniform();
      }
      if (choices !== undefined) {
        return draws.uniform() < this.choiceNoise ? draws.uniform() : itemAt(centre, index);
      }
      return reflect(itemAt(centre, index) + this.deviation * draws.normal());
    });
  }

  at(point: Point): number {
    const kernelAt = (centre: Point): number =>
      this.axes.reduce(
        (product, axis, index) =>
          product * this.along(axis, itemAt(centre, index), itemAt(point, index)),
        1,
      );
    return (1 + sum(this.centres.map(kernelAt))) / (1 + this.centres.length);
  }

  private along({ choices }: Axis, centre: number, coordinate: number): number {
    if (choices !== undefined) {
      const isSame = partOf(centre, choices) === partOf(coordinate, choices);
      return this.choiceNoise + (isSame ? (1 - this.choiceNoise) * choices : 0);
    }
    const { deviation } = this;
    const bell = (mean: number): number => Math.exp(-(((coordinate - mean) / deviation) ** 2) / 2);
    // The mirror images give back what the ends of the axis cut off.
    return (bell(centre) + bell(-centre) + bell(2 - centre)) / (deviation * Math.sqrt(2 * Math.PI));
  }
}

/** Folds a number back into the range from 0 to 1. */
function reflect(coordinate: number): number {
  const wrapped = Math.abs(coordinate) % 2;
  return wrapped > 1 ? 2 - wrapped : wrapped;
}
