// The network and the training for a table whose config gives no network. docs/defaults.md says why.

import type { AutomaticEncoding } from "../../data/inputs/automatic.js";
import type { InputEncoder } from "../../data/inputs/encoder.js";
import { sum } from "../../metrics/arithmetic.js";
import { networkOptions } from "../../nn/network.js";
import { range } from "../../support/lists.js";
import { clamp } from "../../support/numbers.js";
import type { Choice } from "../../support/registry.js";
import { powerOfTwoNear } from "../kinds/defaults.js";
import type { Recipe } from "../kinds/kind.js";
import type { Preset } from "./presets.js";

export const DEFAULT_NORMALIZER = { smoothClip: { limit: 3 } };

interface Effort {
  /** The most multiply-adds of all forward passes. It stands in for time, and is the same anywhere. */
  readonly work: number;
  readonly members: number;
  readonly widest: number;
  readonly epochs: number;
}

const EFFORTS: Readonly<Record<Preset, Effort>> = {
  fast: { work: 1.5e10, members: 2, widest: 64, epochs: 30 },
  standard: { work: 2e11, members: 8, widest: 128, epochs: 80 },
  best: { work: 2e12, members: 16, widest: 256, epochs: 160 },
};

/** With fewer rows, the freedom of embeddings costs more than it gains. */
const FEWEST_ROWS_TO_EMBED = 1000;
const MOST_ONE_HOT = 16;
/** Vectors shorten to keep to about this many values in all. */
const EMBEDDED_WIDTH = 256;
const LONGEST_VECTOR = 4;
const ROWS_FOR_A_BIN = 256;
const BINS_IN_ALL = 2048;
const HIDDEN_LAYERS = 2;
/** An ensemble shrinks until the work allows this many epochs. */
const WANTED_EPOCHS = 20;
const NARROWEST = 32;

export function encodingFor(rows: number): AutomaticEncoding {
  return { mostOneHot: rows >= FEWEST_ROWS_TO_EMBED ? 0 : MOST_ONE_HOT };
}

type Input = Pick<InputEncoder, "name" | "features" | "categories">;

export interface Problem {
  readonly rows: number;
  readonly inputs: readonly Input[];
  /** The classes, and one for each target of numbers. */
  readonly outputs: number;
}

/** The layers that lay all inputs side by side. */
interface Front {
  readonly layers: readonly Choice[];
  readonly width: number;
  /** Multiply-adds for one row. */
  readonly work: number;
}

function frontOf({ rows, inputs }: Problem): Front {
  const features = sum(inputs.map((input) => input.features.length));
  const size = powerOfTwoNear(EMBEDDED_WIDTH / features, 2, LONGEST_VECTOR);
  const bends = rows >= FEWEST_ROWS_TO_EMBED && features <= EMBEDDED_WIDTH;
  const bins = powerOfTwoNear(Math.min(rows / ROWS_FOR_A_BIN, BINS_IN_ALL / features), 8, 64);
  const layers: Choice[] = [];
  const branches: string[] = [];
  let [width, work] = [0, 0];
  for (const { name: input, features: own, categories } of inputs) {
    const name = `${input}-embedding`;
    const wiring = inputs.length > 1 ? { name, inputs: [input] } : {};
    const isEmbedded = bends || categories !== undefined;
    if (categories !== undefined) {
      layers.push({ embedding: { ...wiring, size } });
    } else if (bends) {
      layers.push({ piecewiseLinear: { ...wiring, size, bins } });
      // Its narrow products take as long as those of a full register.
      work += own.length * bins * 16;
    }
    branches.push(isEmbedded ? name : input);
    width += own.length * (isEmbedded ? size : 1);
  }
  const merge = branches.length > 1 ? [{ merge: { inputs: branches } }] : [];
  return { layers: [...layers, ...merge], width, work };
}

export function recipeFor(problem: Problem, preset: Preset = "standard"): Recipe {
  const { rows, outputs } = problem;
  const effort = EFFORTS[preset];
  const front = frontOf(problem);
  let { members } = effort;
  const units = powerOfTwoNear(2 * Math.sqrt(rows), NARROWEST, effort.widest);
  const affordableEpochs = (): number => {
    const member = units * (front.width + (HIDDEN_LAYERS - 1) * units + outputs);
    return effort.work / (rows * (front.work + members * member));
  };
  while (affordableEpochs() < WANTED_EPOCHS && members > 1) {
    members /= 2;
  }
  const epochs = clamp(Math.round(affordableEpochs()), 2, effort.epochs);

  const hidden = [{ dense: { units, activation: "relu" } }, { dropout: { rate: 0.15 } }];
  const layers = [
    ...front.layers,
    ...(members > 1 ? [{ ensemble: { members } }] : []),
    ...range(HIDDEN_LAYERS).flatMap(() => hidden),
  ];
  return {
    network: networkOptions.parse({ layers }),
    training: {
      batchSize: powerOfTwoNear(rows / 32, 16, 256),
      optimizer: { adamW: { learningRate: 0.01, weightDecay: 0.02 } },
    },
    course: {
      epochs,
      schedule: { cosine: { per: "step" } },
      earlyStopping: { patience: Math.ceil(epochs / 2) },
    },
  };
}
