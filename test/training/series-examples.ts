import { offsetsOf } from "../../src/graph/series.js";
import { buildNetwork, networkOptions } from "../../src/nn/network.js";
import { initialValues } from "../../src/nn/parameters.js";

export const FEATURES = 2;

export function seriesNetwork(layers, { perStep = false, equalLength = undefined } = {}) {
  return buildNetwork(networkOptions.parse({ layers }), {
    inputs: { input: { shape: [FEATURES], sequence: { equalLength } } },
    targets: { y: { kind: "classes", classes: ["a", "b"], ...(perStep && { perStep }) } },
  });
}

export function firstWeights({ parameters }) {
  return new Map(
    parameters.map((each) => [each.name, { shape: each.shape, data: initialValues(each, 1) }]),
  );
}

/** Waves. A step's class is the sign of its first feature, and a series' that of its first step. */
export function waves(lengths, perStep = false) {
  const offsets = offsetsOf(lengths);
  const steps = offsets.at(-1);
  const input = Float32Array.from({ length: steps * FEATURES }, (_, at) => Math.sin(at * at + 1));
  const signs = Int32Array.from({ length: steps }, (_, step) => Number(input[step * FEATURES] > 0));
  const y = perStep ? signs : offsets.slice(0, -1).map((start) => signs[start]);
  return { rows: lengths.length, offsets, inputs: { input }, targets: { y } };
}
