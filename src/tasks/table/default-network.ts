import type { InputEncoder } from "../../data/inputs/encoder.js";
import { type NetworkOptions, networkOptions } from "../../nn/network.js";
import type { Choice } from "../../support/registry.js";
import { powerOfTwoNear } from "../kinds/defaults.js";

/** An input, or a layer that stands for one. */
type Branch = Pick<InputEncoder, "name" | "categories">;

/** For data that builds on a table, and has no recipe: two layers that widen with the rows. */
export function defaultNetwork(trainRows: number, inputs: readonly Branch[]): NetworkOptions {
  const units = powerOfTwoNear(2 * Math.sqrt(trainRows), 32, 256);
  const hidden = [{ dense: { units, activation: "relu" } }, { dropout: { rate: 0.1 } }];
  return networkOptions.parse({ layers: [...joinInputs(inputs), ...hidden, ...hidden] });
}

/** Embeds each input of indices, and lays all inputs side by side. */
function joinInputs(inputs: readonly Branch[]): Choice[] {
  const layers: Choice[] = [];
  const branches = inputs.map(({ name: input, categories }) => {
    if (categories === undefined) {
      return input;
    }
    const name = `${input}-embedding`;
    layers.push({ embedding: { name, inputs: [input], size: embeddingSize(categories) } });
    return name;
  });
  return branches.length > 1 ? [...layers, { merge: { inputs: branches } }] : layers;
}

export function embeddingSize(categories: readonly number[]): number {
  return powerOfTwoNear(Math.sqrt(Math.max(...categories)), 4, 32);
}
