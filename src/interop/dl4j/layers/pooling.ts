import * as z from "zod";
import { fixedCount } from "../../../graph/shape.js";
import type { Tensor } from "../../../graph/tensor.js";
import { abs, add, divide, maximum } from "../../../ops/arithmetic.js";
import { power } from "../../../ops/functions.js";
import { fill } from "../../../ops/leaves.js";
import { maxPool, sumPool } from "../../../ops/pooling.js";
import { max, mean, sum } from "../../../ops/reductions.js";
import { range } from "../../../support/lists.js";
import { count, type Settings } from "../settings.js";
import { onlyInput, type Rules, type Step, tensorStep } from "../step.js";
import { axisIn, plain, toSource } from "../value.js";
import { readGeometry, readWindowFormat, slide, spatialSizes } from "./windows.js";

function pNorm(x: Tensor, degree: number, total: (x: Tensor) => Tensor): Tensor {
  return power(total(power(abs(x), degree)), 1 / degree);
}

function subsampling(settings: Settings, axes: number): Step {
  const geometry = readGeometry(settings, axes);
  const kind = settings.choice("poolingType", ["MAX", "AVG", "PNORM"]);
  const degree = kind === "PNORM" ? settings.count("pnorm") : 1;
  // The versions before this attribute counted the padding. Volumes never do.
  const countsPadding = settings.flag("avgPoolIncludePadInDivisor", axes < 3);
  settings.pass("pnorm", "eps");
  const total = (x: Tensor): Tensor => slide(x, geometry, { overImages: sumPool, join: add });

  const format =
    axes === 1
      ? { rank: 3, channelsFirst: settings.isChannelsFirst("cnn2dDataFormat") }
      : readWindowFormat(settings, axes);
  return tensorStep(format, (x) => {
    switch (kind) {
      case "MAX":
        return slide(x, geometry, { overImages: maxPool, join: maximum, padding: -Infinity });
      case "PNORM":
        return pNorm(x, degree, total);
      case "AVG": {
        const ones = fill(1, [1, ...spatialSizes(x), 1]);
        return divide(total(x), countsPadding ? fixedCount(geometry.kernel) : total(ones));
      }
    }
  });
}

function globalPooling(settings: Settings): Step {
  const kind = settings.choice("poolingType", ["MAX", "AVG", "SUM", "PNORM"]);
  const degree = settings.count("pnorm", 2);
  const given = settings.get("poolingDimensions", z.array(count), []);
  const keepDims = !settings.flag("collapseDimensions", true);
  const reduce = (x: Tensor, axes: readonly number[]): Tensor =>
    kind === "PNORM"
      ? pNorm(x, degree, (powers) => sum(powers, { axes, keepDims }))
      : { MAX: max, AVG: mean, SUM: sum }[kind](x, { axes, keepDims });
  return {
    expects: given.length > 0 ? { rank: given.length + 2, channelsFirst: !given.includes(1) } : {},
    build(inputs) {
      const input = onlyInput(inputs);
      const axes = given.length > 0 ? given : range(input.tensor.shape.length).slice(2);
      if (axes.includes(1)) {
        return plain(reduce(toSource(input), axes));
      }
      const held = axes.map((axis) => axisIn(input, axis));
      return { ...input, tensor: reduce(input.tensor, held) };
    },
  };
}

export const poolingLayers: Rules = {
  Pooling1D: (settings) => subsampling(settings, 1),
  Subsampling1DLayer: (settings) => subsampling(settings, 1),
  Pooling2D: (settings) => subsampling(settings, 2),
  SubsamplingLayer: (settings) => subsampling(settings, 2),
  Subsampling3DLayer: (settings) => subsampling(settings, 3),
  GlobalPoolingLayer: globalPooling,
};
