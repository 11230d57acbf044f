import type { DataLog } from "../../data/log.js";
import { drawBlueprint, type NetworkInterface } from "../../nn/blueprint.js";
import type { NetworkOptions } from "../../nn/network.js";
import { quote } from "../../support/errors.js";

/** Such a network trains, but takes the order of the categories for a quantity. */
export function warnOfRawIndices(
  layout: NetworkOptions,
  ends: NetworkInterface,
  log: DataLog,
): void {
  const { layers } = drawBlueprint(layout.layers, ends);
  for (const { name, inputs } of layers.filter(({ type }) => type !== "embedding")) {
    for (const input of inputs.filter((one) => ends.inputs[one]?.categories !== undefined)) {
      log.warn({
        code: "raw-indices",
        message: `layer ${name} reads the category indices of input ${quote(input)} as if they were amounts; put an embedding between them, or remove the input's encoding: index`,
      });
    }
  }
}
