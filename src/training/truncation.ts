// Which networks can be trained on series that are cut into pieces.

import { hasTimeAxis } from "../graph/series.js";
import type { Network } from "../nn/network.js";
import { layerNeedingWholeSeries } from "../nn/pieces/causality.js";
import { ConfigError, quote } from "../support/errors.js";

export function requireTruncatable(network: Network): void {
  const { predictions, activations } = network.trace(false);
  if (![...activations.values()].some(({ shape }) => hasTimeAxis(shape))) {
    throw refusal(
      "truncate cuts series into pieces, and this network does not take series of any length",
      "Remove truncate.",
    );
  }
  const [perSeries] = [...predictions].find(([, { shape }]) => !hasTimeAxis(shape)) ?? [];
  if (perSeries !== undefined) {
    throw refusal(
      `each piece of a series needs labels of its own, and ${quote(perSeries)} has one for the whole series`,
      "Remove truncate. To save memory, lower batchSize or shorten the series.",
    );
  }
  const inPieces = network.trace(false, { carries: true });
  const carrying = inPieces.carries.map(({ layer }) => layer);
  const layer = layerNeedingWholeSeries([...inPieces.predictions.values()], carrying);
  if (layer !== undefined) {
    throw refusal(
      `the layer ${quote(layer)} needs a whole series, and truncate cuts series into pieces`,
      "Remove truncate, or that layer.",
    );
  }
}

function refusal(message: string, hint: string): ConfigError {
  return new ConfigError({
    code: "cannot-truncate",
    path: ["training", "truncate"],
    message,
    hint,
  });
}
