// How text with a target is learned, if the config has no network.

import type { GivenVectors } from "../../nn/layer.js";
import { networkOptions } from "../../nn/network.js";
import { clamp } from "../../support/numbers.js";
import { powerOfTwoNear } from "../kinds/defaults.js";
import type { Recipe } from "../kinds/kind.js";

/** Small, so that a rare token, which barely moves from its start, adds little noise. */
const START = { normal: { deviation: 0.02 } };
const LEARNED_SIZE = 64;
const FOR_WORDS = { kernels: [3, 4, 5], dropout: 0.5 };
const FOR_CHARACTERS = { kernels: [3, 5, 7], dropout: 0.1 };
const FEWEST_STEPS = 600;
const EPOCHS = { least: 4, most: 100 };

/** Kim's CNN: filters over runs of tokens, each kept where it matches best. */
export function convolvingRecipe(
  rows: number,
  noun: string,
  vectors: GivenVectors | undefined,
): Recipe {
  const { kernels, dropout } = noun === "character" ? FOR_CHARACTERS : FOR_WORDS;
  const branches = kernels.flatMap((kernel) => [
    { conv1d: { inputs: ["vectors"], filters: 64, kernel, padding: "same", activation: "relu" } },
    { globalMaxPool: { name: `width${kernel}` } },
  ]);
  const layers = [
    { embedding: { size: vectors?.size ?? LEARNED_SIZE, initializer: START } },
    { dropout: { name: "vectors", rate: dropout } },
    ...branches,
    { merge: { inputs: kernels.map((kernel) => `width${kernel}`) } },
    { dropout: { rate: 0.5 } },
  ];
  const batchSize = powerOfTwoNear(rows / 100, 16, 64);
  const wanted = Math.ceil((FEWEST_STEPS * batchSize) / rows);
  const epochs = clamp(wanted, EPOCHS.least, EPOCHS.most);
  return {
    network: networkOptions.parse({ layers }),
    training: { batchSize, optimizer: { adam: { learningRate: 0.002 } } },
    course: { epochs, schedule: "oneCycle", earlyStopping: { patience: epochs } },
  };
}

/** The mean of a document's word vectors: its cost grows slowly with the document's length. */
export function averagingRecipe(vectors: GivenVectors | undefined): Recipe {
  const size = vectors?.size ?? 32;
  const layers = [{ embedding: { size } }, { dropout: { rate: 0.3 } }, "globalAveragePool"];
  return {
    network: networkOptions.parse({ layers }),
    training: { batchSize: 32, optimizer: { adam: { learningRate: 0.01 } } },
    course: { epochs: 40, earlyStopping: { patience: 3 } },
  };
}
