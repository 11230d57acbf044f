import { formatShape, ShapeError } from "../../../graph/shape.js";
import type { Tensor } from "../../../graph/tensor.js";
import { add, divide, multiply, multiplyAdd, square } from "../../../ops/arithmetic.js";
import { exp, power, sqrt } from "../../../ops/functions.js";
import { fill } from "../../../ops/leaves.js";
import { centreAndScale } from "../../../ops/moments.js";
import { pad, slice } from "../../../ops/slicing.js";
import { range } from "../../../support/lists.js";
import type { WeightRole } from "../../importer.js";
import type { Settings } from "../settings.js";
import { type Rules, type Step, tensorStep } from "../step.js";
import { fixedSize } from "../value.js";

const WIDEST_NEIGHBOURHOOD = 255;

function batchNormalization(settings: Settings): Step {
  const channels = settings.count("nout");
  const epsilon = settings.number("eps", 1e-5);
  const isLocked = settings.flag("lockGammaBeta", false);
  const storesLogarithm = settings.flag("useLogStd", false);
  const [gamma, beta] = [settings.number("gamma", 1), settings.number("beta", 0)];
  // Deeplearning4j applies locked values only if both are unusual, and no activation here.
  const appliesLocked = gamma !== 1 && beta !== 0;
  settings.pass("decay", "minibatch", "isMinibatch", "activationFn");

  const expects = { channels, channelsFirst: settings.isChannelsFirst("cnn2DFormat") };
  const step = tensorStep(expects, (x, { parameters }) => {
    if (x.shape.length !== 2 && x.shape.length !== 4) {
      throw new ShapeError({ expected: "rows or images", received: formatShape(x.shape) });
    }
    const take = (name: string, role: WeightRole): Tensor =>
      parameters.take(name, [channels], { role });
    const gain = isLocked ? fill(appliesLocked ? gamma : 1, [channels]) : take("gamma", "scale");
    const shift = isLocked ? fill(appliesLocked ? beta : 0, [channels]) : take("beta", "bias");
    const centre = take("mean", "state");
    const spread = storesLogarithm
      ? exp(multiply(take("log10stdev", "state"), 2 * Math.LN10))
      : take("var", "state");
    return centreAndScale(x, centre, divide(gain, sqrt(add(spread, epsilon))), shift);
  });
  return { ...step, keepsChannels: true };
}

function localResponseNormalization(settings: Settings): Step {
  const reach = Math.floor(settings.number("n", 5) / 2);
  if (reach < 0 || 2 * reach >= WIDEST_NEIGHBOURHOOD) {
    throw settings.refuse(`n outside 0 to ${WIDEST_NEIGHBOURHOOD}`);
  }
  const [k, alpha, beta] = [
    settings.number("k"),
    settings.number("alpha"),
    settings.number("beta"),
  ];
  return tensorStep({ rank: 4, channelsFirst: settings.isChannelsFirst("dataFormat") }, (x) => {
    const squares = pad(square(x), -1, reach, reach);
    const shifted = range(2 * reach + 1).map((at) => slice(squares, -1, at, fixedSize(x, -1)));
    const total = shifted.reduce((sum, part) => add(sum, part));
    return multiply(x, power(multiplyAdd(total, alpha, k), -beta));
  });
}

export const normalizationLayers: Rules = {
  BatchNormalization: batchNormalization,
  LocalResponseNormalization: localResponseNormalization,
};
