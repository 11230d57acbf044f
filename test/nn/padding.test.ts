import { describe, expect, test } from "vitest";
import { configLayers } from "../../src/nn/config-layers.js";
import { layers } from "../../src/nn/layers/index.js";
import { expectClose } from "../registry/numeric.js";
import { padded, runner, sequenceNetwork, wave } from "./sequence-harness.js";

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

const NEED_ONE_LENGTH = ["flatten", "reshape"];
const DRAWS_AT_RANDOM = /dropout|noise|variational/i;
const forSequences = configLayers.entries.filter(
  ({ name }) => !name.endsWith("2d") && ![...NEED_ONE_LENGTH, "output"].includes(name),
);

function networkAround(use, input = {}) {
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

const LENGTHS = [2, 5, 19];
const SERIES = LENGTHS.map((length) => wave(2 * length, length));
const LABELS = [2, 0, 1];

const runOn = (run, members, time, padding) =>
  run(
    members.map((member) => LENGTHS[member]),
    time,
    {
      input: padded(
        members.map((member) => SERIES[member]),
        2,
        time,
        padding,
      ),
      labels: members.map((member) => LABELS[member]),
    },
  );

describe.each(forSequences)("$name", ({ name }) => {
  const uses = USES[name] ?? alone(name, layers.get(name).arity === 1 ? {} : BOTH);

  test.each(uses.map((use) => [use]))("%j predicts the same bits however it is padded", (use) => {
    const run = runner(networkAround(use), false);
    const each = LENGTHS.flatMap((length, member) => runOn(run, [member], length, 0).prediction);
    expect(new Set(each).size).toBe(9);
    expect(runOn(run, [0, 1, 2], 19, 0).prediction).toEqual(each);
    expect(runOn(run, [0, 1, 2], 20, 99).prediction).toEqual(each);
    expect(runOn(run, [0, 1, 2], 77, Number.NaN).prediction).toEqual(each);
    expect(runOn(run, [1, 0], 6, 99).prediction.slice(3)).toEqual(each.slice(0, 3));
  });

  test("padding counts in no loss, gradient or statistic", () => {
    const run = runner(networkAround(uses[0]), true);
    const plain = runOn(run, [0, 1, 2], 19, 0);
    expect(plain.slopesAndStates.every(Number.isFinite)).toBe(true);
    expect(runOn(run, [0, 1, 2], 19, 99)).toEqual(plain);
    expect(runOn(run, [0, 1, 2], 19, Number.NaN)).toEqual(plain);
    // A draw follows a value's position in the padded batch, which only the first series keeps.
    const members = DRAWS_AT_RANDOM.test(name) ? [1] : [0, 1, 2];
    const [short, long] = [19, 40].map((time) => runOn(run, members, time, 99));
    expect(long.loss).toBeCloseTo(short.loss, 5);
    expectClose(long.slopesAndStates, short.slopesAndStates, 1e-5, "slopes and states");
  });
});

test.each(NEED_ONE_LENGTH)("%s takes series of one length only", (name) => {
  const [use] = USES[name] ?? alone(name, {});
  expect(() => networkAround(use)).toThrow(
    expect.objectContaining({ code: "needs-fixed-length", path: ["network", "layers", 1, name] }),
  );
  const network = networkAround(use, { sequence: { equalLength: 5 } });
  expect(network.fixedLength).toBe(5);
  expect(network.layers[1].outputShape).toEqual(["batch", 10]);
});

test("series that happen to have one length leave the network free to take others", () => {
  expect(networkAround(["lastStep"], { sequence: { equalLength: 5 } }).fixedLength).toBeUndefined();
});
