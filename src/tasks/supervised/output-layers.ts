import { type NetworkOptions, networkOptions } from "../../nn/network.js";

/** Writes out the output layers that a network gains for the targets without one. */
export function withOutputLayers(
  network: NetworkOptions,
  targets: readonly string[],
): NetworkOptions {
  const served = network.layers.flatMap(({ output }) =>
    output === undefined ? [] : [(output as { target?: string }).target ?? targets[0]],
  );
  const outputs = targets
    .filter((target) => !served.includes(target))
    .map((target) => ({ output: targets.length > 1 ? { target } : {} }));
  const appended = networkOptions.parse({ layers: outputs }).layers;
  return { ...network, layers: [...network.layers, ...appended] };
}
