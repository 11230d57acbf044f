import { fixedCount } from "../../graph/shape.js";
import type { NetworkInput } from "../../nn/blueprint.js";
import { type NetworkOptions, networkOptions } from "../../nn/network.js";
import { valueAt } from "../../support/lists.js";
import { powerOfTwoNear } from "../kinds/defaults.js";
import { CODE_LAYER } from "./options.js";

const SEQUENCE_UNITS = 64;
const TOKEN_VECTOR_SIZE = 16;

export function defaultAutoencoder(
  name: string,
  inputs: Readonly<Record<string, NetworkInput>>,
): NetworkOptions {
  const input = valueAt(new Map(Object.entries(inputs)), name);
  const layers = input.sequence ? recurrentLayers(name, input) : denseLayers(input.shape);
  return networkOptions.parse({ layers });
}

/** One hidden layer on each side of a code that is too small to hold the input. */
function denseLayers(shape: readonly number[]): unknown[] {
  const values = fixedCount(shape);
  const hidden = { dense: { units: powerOfTwoNear(4 * values, 32, 256), activation: "relu" } };
  const code = { dense: { name: CODE_LAYER, units: Math.min(Math.floor(Math.sqrt(values)), 64) } };
  return [...(shape.length > 1 ? ["flatten"] : []), hidden, code, hidden];
}

/** The encoder's last state is the code, which the decoder reads at each step. */
function recurrentLayers(name: string, { categories, vectors }: NetworkInput): unknown[] {
  return [
    ...(categories ? [{ embedding: { size: vectors?.size ?? TOKEN_VECTOR_SIZE } }] : []),
    { lstm: { name: CODE_LAYER, units: SEQUENCE_UNITS, output: "last" } },
    { repeat: { inputs: [CODE_LAYER, name] } },
    { lstm: { units: SEQUENCE_UNITS } },
  ];
}
