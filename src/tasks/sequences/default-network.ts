import { type NetworkOptions, networkOptions } from "../../nn/network.js";
import type { Choice } from "../../support/registry.js";
import { powerOfTwoNear } from "../kinds/defaults.js";
import { embeddingSize } from "../table/default-network.js";
import type { SeriesInput } from "./inputs.js";

/**
 * An LSTM that widens with the steps there are to learn from, and sees the static inputs at each.
 * For a label per series it runs both ways and is averaged over time, which learns sooner than its
 * last step does. For a label per step it never looks ahead.
 */
export function defaultNetwork(
  inputs: readonly SeriesInput[],
  { steps, perStep }: { steps: number; perStep: boolean },
): NetworkOptions {
  const layers: Choice[] = [];
  const inOrder = inputs.toSorted((left, right) => Number(left.isStatic) - Number(right.isStatic));
  const branches: string[] = [];
  for (const { name: input, categories, isStatic } of inOrder) {
    let branch = input;
    if (categories !== undefined) {
      branch = `${input}-embedding`;
      layers.push({
        embedding: { name: branch, inputs: [input], size: embeddingSize(categories) },
      });
    }
    if (isStatic) {
      layers.push({ repeat: { name: `${input}-repeated`, inputs: [branch, branches[0]] } });
      branch = `${input}-repeated`;
    }
    branches.push(branch);
  }
  if (branches.length > 1) {
    layers.push({ merge: { inputs: branches } });
  }
  const units = powerOfTwoNear(Math.sqrt(steps) / 4, 16, 64);
  const reading = perStep
    ? [{ lstm: { units } }]
    : [{ lstm: { units, bidirectional: "concat" } }, { globalAveragePool: {} }];
  const deciding = [{ dense: { units: 2 * units, activation: "relu" } }];
  return networkOptions.parse({ layers: [...layers, ...reading, ...deciding] });
}
