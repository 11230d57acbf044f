import { type NetworkOptions, networkOptions } from "../../nn/network.js";
import { powerOfTwoNear } from "../kinds/defaults.js";

/** One hidden layer on each side of a code that is too small to hold the input. */
export function defaultAutoencoder(shape: readonly number[]): NetworkOptions {
  const values = shape.reduce((product, size) => product * size, 1);
  const hidden = { dense: { units: powerOfTwoNear(4 * values, 32, 256), activation: "relu" } };
  const code = { dense: { name: "code", units: Math.min(Math.floor(Math.sqrt(values)), 64) } };
  const flatten = shape.length > 1 ? ["flatten"] : [];
  return networkOptions.parse({ layers: [...flatten, hidden, code, hidden] });
}
