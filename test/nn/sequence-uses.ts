// Each layer in a small network on series.

import { configLayers } from "../../src/nn/config-layers.js";
import { layers } from "../../src/nn/layers/index.js";
import { sequenceNetwork } from "./sequence-harness.js";

const BOTH = { inputs: ["dense1", "input"] };
const alone = (name, ...variants) => variants.map((options) => [{ [name]: options }]);
const STACKED = [{ stack: BOTH }, "batchNorm", { gru: { units: 2 } }, { unstack: { index: 1 } }];

/** What follows a dense layer, for the layers that need options or company. */
const USES = {
  dense: alone("dense", { units: 3 }),
  embedding: [
    [
      { activation: { function: "sigmoid" } },
      { scale: { factor: 3 } },
      { embedding: { size: 2, vocabulary: 4 } },
    ],
  ],
  variational: alone("variational", { units: 2 }),
  activation: alone("activation", { function: "softmax" }),
  subset: alone("subset", { from: 1, to: 1 }),
  scale: alone("scale", { offset: 2 }),
  stack: [STACKED],
  unstack: [STACKED],
  piecewiseLinear: [["globalAveragePool", "piecewiseLinear"]],
  ensemble: [["globalAveragePool", "ensemble"]],
  lstm: alone("lstm", { units: 3, bidirectional: "concat" }),
  gru: alone("gru", { units: 3, output: "last" }),
  simpleRnn: alone("simpleRnn", { units: 3 }),
  conv1d: alone(
    "conv1d",
    { filters: 3, kernel: 4, stride: 3, padding: "same" },
    { filters: 1, kernel: 3, dilation: 2, padding: "causal" },
    { filters: 2, kernel: 3 },
  ),
  maxPool1d: [
    [
      { conv1d: { filters: 3, kernel: 3, padding: "same" } },
      "maxPool1d",
      { lstm: { units: 3 } },
      "lastStep",
    ],
    ...alone("maxPool1d", { size: 3, padding: "same" }),
  ],
  averagePool1d: alone("averagePool1d", { size: 3, stride: 2, padding: "same" }, { size: 4 }),
  selfAttention: alone(
    "selfAttention",
    { heads: 2, units: 6 },
    { causal: true, positions: "sinusoidal" },
  ),
  bidirectional: alone("bidirectional", { layer: { gru: { units: 2 } } }),
  block: alone("block", { times: 2, layers: [{ dense: { units: 3 } }] }),
  timeDistributed: alone("timeDistributed", {
    layers: [
      { dense: { units: 9 } },
      { reshape: { shape: [3, 3, 1] } },
      { conv2d: { filters: 2, kernel: 2 } },
      "batchNorm",
      "maxPool2d",
      "flatten",
    ],
  }),
  repeat: [["lastStep", { repeat: { inputs: ["lastStep1", "input"] } }]],
  reshape: alone("reshape", { shape: [-1] }),
};

export const NEED_ONE_LENGTH = ["flatten", "reshape"];
export const forSequences = configLayers.entries.filter(
  ({ name }) => !name.endsWith("2d") && ![...NEED_ONE_LENGTH, "output"].includes(name),
);

export function networkAround(use, input = {}) {
  const start = [{ dense: { units: 2 } }, ...use];
  try {
    return sequenceNetwork(start, { input });
  } catch (error) {
    if (!error.hint.startsWith("Put `lastStep")) {
      throw error;
    }
    return sequenceNetwork([...start, "globalAveragePool"], { input });
  }
}

export const usesOf = (name) => USES[name] ?? alone(name, layers.get(name).arity === 1 ? {} : BOTH);
