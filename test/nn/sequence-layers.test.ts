import { expect, test } from "vitest";
import * as z from "zod";
import { evaluate } from "../../src/compiler/evaluate.js";
import { defineLayer } from "../../src/nn/layer.js";
import { layers } from "../../src/nn/layers/index.js";
import { divide } from "../../src/ops/arithmetic.js";
import { cumsum } from "../../src/ops/cumsum.js";
import { log } from "../../src/ops/functions.js";
import { constant, fill, sizeOf } from "../../src/ops/leaves.js";
import { cast } from "../../src/ops/logic.js";
import { matmul } from "../../src/ops/matmul.js";
import { mean } from "../../src/ops/reductions.js";
import { swapAxes } from "../../src/ops/shaping.js";
import { softmax } from "../../src/ops/softmax.js";
import { withAdditions } from "../../src/support/registry.js";
import { CLASSES, padded, runner, sequenceNetwork, wave } from "./sequence-harness.js";

const BATCH = { input: padded([wave(4, 1), wave(10, 2)], 2, 5, 99), labels: [0, 2] };
const trained = (network) => runner(sequenceNetwork(network), true)([2, 5], 5, BATCH);
const conv1d = (options) => ({ conv1d: { filters: 2, kernel: 3, ...options } });
const joined = (first, second) => [
  ...first,
  { conv1d: { ...second.conv1d, name: "side", inputs: ["input"] } },
  { add: { inputs: ["main", "side"] } },
  "lastStep",
];

test("the wrappers amount to the layers that they hold", () => {
  const gru = { units: 2, output: "last" };
  expect(trained([{ bidirectional: { layer: { gru }, mode: "add" } }])).toEqual(
    trained([{ gru: { ...gru, bidirectional: "add" } }]),
  );
  const held = [{ variational: { units: 3 } }, "batchNorm"];
  const wrapper = { timeDistributed: { layers: held, name: "steps", inputs: ["input"] } };
  const wrapped = trained([wrapper, { lastStep: { inputs: ["steps"] } }]);
  const plain = trained([...held, "lastStep"]);
  expect(wrapped.loss).toBeCloseTo(plain.loss, 5);
  expect(wrapped.slopesAndStates).toEqual(
    plain.slopesAndStates.map((one) => expect.closeTo(one, 4)),
  );
});

test("branches may be joined if they shorten every series alike", () => {
  const twice = [conv1d({ stride: 2 }), conv1d({ name: "main", kernel: 2, stride: 3 })];
  expect(trained(joined(twice, conv1d({ kernel: 5, stride: 6 }))).loss).toBeGreaterThan(0);
  expect(() => sequenceNetwork(joined(twice, conv1d({ kernel: 4, stride: 6 })))).toThrow(
    "expected sequences of one length, got (n − 4) / 6 and (n − 3) / 6 steps",
  );
});

test.each([
  [
    [{ bidirectional: { layer: "dropout" } }],
    [0, "bidirectional", "layer", "dropout"],
    "recurrent",
  ],
  [[{ timeDistributed: { layers: ["prelu"], l2: 1 } }], [0, "timeDistributed", "l2"], "no effect"],
  [
    [{ timeDistributed: { name: "one", layers: [{ prelu: { name: "other" } }] } }],
    [0, "timeDistributed", "layers", 0, "prelu", "name"],
    "set by the wrapper",
  ],
  [
    ["lastStep", { timeDistributed: { layers: ["prelu"] } }],
    [1, "timeDistributed", "layers", 0, "prelu"],
    "expected [batch, time, …]",
  ],
  [[{ selfAttention: { heads: 3 } }], [0, "selfAttention", "heads"], "among 3 heads"],
  [[{ selfAttention: { heads: 2 } }], [0, "selfAttention", "positions"], "2 units or more"],
  [
    ["lastStep", { repeat: { inputs: ["input", "lastStep1"] } }],
    [1, "repeat"],
    "[batch, features]",
  ],
  [["lastStep", { merge: { inputs: ["input", "lastStep1"] } }], [1, "merge"], "only sequences"],
  [["lastStep", conv1d()], [1, "conv1d"], "[batch, time, features]"],
])("%j is refused at its place", (network, path, message) => {
  expect(() => sequenceNetwork(network)).toThrow(
    expect.objectContaining({
      path: ["network", "layers", ...path],
      message: expect.stringContaining(message),
    }),
  );
});

test("an output per step refuses a shortened series", () => {
  const target = { ...CLASSES, perStep: true };
  expect(() => sequenceNetwork([conv1d()], { target })).toThrow("got (n − 2) steps");
});

function withCustomLayer(formula, work) {
  const build = (_, input) => formula(input);
  const entry = defineLayer({
    name: "custom",
    description: "",
    options: z.strictObject({}),
    build,
  });
  return withAdditions([{ registry: layers, entry }], work);
}

test.each([
  ["averages", (x) => mean(x, { axes: 1 })],
  ["accumulates", (x) => cumsum(x, 1, true)],
  ["counts", (x) => divide(x, cast(sizeOf(x.shape[1]), "float32"))],
  ["weighs", (x) => swapAxes(softmax(swapAxes(x, 1, 2)), 1, 2)],
  ["attends to", (x) => matmul(matmul(x, swapAxes(x, 1, 2)), x)],
])("an added layer that %s the steps needs series of one length", (_, formula) => {
  expect(() => withCustomLayer(formula, () => sequenceNetwork(["custom", "lastStep"]))).toThrow(
    expect.objectContaining({ code: "needs-fixed-length" }),
  );
});

test("an added layer that makes padding infinite spoils no gradient", () => {
  const network = [
    { dense: { units: 2, activation: "sigmoid" } },
    "custom",
    { dense: { units: 2 } },
    "lastStep",
  ];
  const { slopesAndStates } = withCustomLayer(log, () => trained(network));
  expect(slopesAndStates.filter(Number.isFinite)).toHaveLength(21);
});

/** Runs a layer on one series of two features. With `carries`, the steps are one piece of it. */
function connect(choice, steps, carries) {
  const { entry, options } = layers.resolve(choice);
  const length = steps.length / 2;
  const scope = {
    lengths: [constant([length], [1], "int32")],
    parameter: (_, { shape }) =>
      constant(
        wave(
          shape.reduce((all, size) => all * size),
          1,
        ),
        shape,
      ),
    ...(carries && {
      carried: (name, size) => carries.get(name) ?? fill(0, [1, size]),
      carry: (name, value) => carries.set(name, value),
    }),
  };
  const input = constant([...steps, 99, 99], [1, length + 1, 2]);
  const [{ data }] = evaluate([entry.connect(scope, [input], options)]);
  return [...data].slice(0, steps.length);
}

test("a causal convolution gives the same bits piece by piece", () => {
  const layer = conv1d({ dilation: 2, padding: "causal" });
  const [steps, carries] = [wave(20, 3), new Map()];
  const pieces = [steps.slice(0, 2), steps.slice(2, 14), steps.slice(14, 16), steps.slice(16)];
  expect(pieces.flatMap((piece) => connect(layer, piece, carries))).toEqual(connect(layer, steps));
});

test.each([
  conv1d({ padding: "same" }),
  conv1d({ padding: "causal", stride: 2 }),
  "maxPool1d",
  "averagePool1d",
  "globalAveragePool",
  "globalMaxPool",
  "selfAttention",
])("%j cannot run piece by piece", (layer) => {
  expect(() => connect(layer, wave(6, 1), new Map())).toThrow("needs a whole series");
});
