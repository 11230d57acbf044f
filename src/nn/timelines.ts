// Follows the series' lengths from layer to layer, and keeps padding at zero between layers.

import { BATCH, divideDims } from "../graph/dims.js";
import { formatShapes, ShapeError } from "../graph/shape.js";
import type { Tensor } from "../graph/tensor.js";
import { add, floorDivide, maximum } from "../ops/arithmetic.js";
import { concat } from "../ops/slicing.js";
import { ConfigError } from "../support/errors.js";
import { itemAt, range } from "../support/lists.js";
import type { Layer, Shortening } from "./layer.js";
import { mixesSteps } from "./step-mixing.js";
import { dependsOnTime, fillPadding } from "./steps.js";

const UNSHORTENED: Shortening = { cut: 0, stride: 1 };

function shortenLengths(lengths: Tensor, { cut, stride }: Shortening): Tensor {
  if (cut === 0 && stride === 1) {
    return lengths;
  }
  return maximum(floorDivide(add(lengths, stride - 1 - cut), stride), 1);
}

/** Shortenings in a row amount to one, so two branches can be compared without any data. */
export class Timelines {
  private readonly shortenings = new Map<Tensor, Shortening>();

  /** `lengths` are those of the network's inputs. */
  constructor(private readonly lengths: Tensor) {}

  /** Undefined unless `x` is a sequence whose lengths may differ. */
  lengthsOf(x: Tensor): Tensor | undefined {
    const shortening = this.shortenings.get(x);
    if (shortening === undefined) {
      return undefined;
    }
    const lengths = shortenLengths(this.lengths, shortening);
    const stacked = Number(divideDims(itemAt(x.shape, 0), BATCH));
    const copies = range(stacked).map(() => lengths);
    return stacked === 1 ? lengths : concat(copies, 0);
  }

  /** Takes in a network's input, or anything else that has a step for each of the input's. */
  start(x: Tensor): Tensor {
    return dependsOnTime(x.shape) ? this.record(x, UNSHORTENED) : x;
  }

  /** Takes in what a layer has made of `inputs`. */
  follow<Options>(
    layer: Pick<Layer<Options>, "name" | "usesLengths" | "shortens">,
    options: Options,
    inputs: readonly Tensor[],
    result: Tensor,
  ): Tensor {
    const sequences = inputs.filter((input) => this.shortenings.has(input));
    const [first] = sequences;
    if (first === undefined || inputs.includes(result)) {
      return result;
    }
    const before = this.commonShortening(sequences);
    const isSequence = dependsOnTime(result.shape);
    const keepsTimeAxis =
      result.shape.length > 2 &&
      result.shape[1] === first.shape[1] &&
      !dependsOnTime(result.shape.toSpliced(1, 1));
    if ((isSequence && !keepsTimeAxis) || (!layer.usesLengths && mixesSteps(inputs, result))) {
      throw needsFixedLength(layer.name);
    }
    if (!isSequence) {
      return result;
    }
    const { cut, stride } = layer.shortens?.(options) ?? UNSHORTENED;
    return this.record(result, {
      cut: before.cut + cut * before.stride,
      stride: before.stride * stride,
    });
  }

  /** For an output that has one result for each of the input's steps. */
  requireEveryStep(x: Tensor): void {
    const shortening = this.shortenings.get(x) ?? UNSHORTENED;
    if (!sameShortening(shortening, UNSHORTENED)) {
      throw new ShapeError({
        expected: "one step for each step of the input",
        received: `${describe(shortening)} steps for n`,
        hint: "Give the windows before it a stride of 1, and `padding: same` or `causal`.",
      });
    }
  }

  private record(x: Tensor, shortening: Shortening): Tensor {
    this.shortenings.set(x, shortening);
    const cleared = fillPadding(x, this.lengthsOf(x));
    this.shortenings.set(cleared, shortening);
    return cleared;
  }

  private commonShortening(sequences: readonly Tensor[]): Shortening {
    const all = sequences.map((sequence) => this.shortenings.get(sequence) ?? UNSHORTENED);
    const first = itemAt(all, 0);
    if (!all.every((other) => sameShortening(other, first))) {
      throw new ShapeError({
        expected: "sequences of one length",
        received: `${all.map(describe).join(" and ")} steps for n, in ${formatShapes(sequences)}`,
        hint: "Give the branches the same strides, and `padding: same` or `causal`.",
      });
    }
    return first;
  }
}

function needsFixedLength(layer: string): ConfigError {
  return new ConfigError({
    code: "needs-fixed-length",
    path: [],
    message: `${layer} needs series of one length, and these differ in length`,
    hint: "Use `lastStep` or `globalAveragePool` to make a vector of a series, `timeDistributed` to work on each step, or cut the series to one length.",
  });
}

function sameShortening(one: Shortening, other: Shortening): boolean {
  return one.cut === other.cut && one.stride === other.stride;
}

function describe({ cut, stride }: Shortening): string {
  const left = cut === 0 ? "n" : `(n − ${cut})`;
  return stride === 1 ? left : `${left} / ${stride}`;
}
