// Every op against the engine, every layer and activation against its golden values, and every
// layer on padded series.

import { evaluate } from "../../../src/compiler/evaluate.js";
import { fixedCount } from "../../../src/graph/shape.js";
import { addBareNetwork } from "../../../src/interop/to-onnx/network.js";
import { LENGTHS } from "../../../src/nn/trace.js";
import { constant, placeholder } from "../../../src/ops/leaves.js";
import { padded, runner, wave } from "../../nn/sequence-harness.js";
import { forSequences, networkAround, usesOf } from "../../nn/sequence-uses.js";
import { activationSuite, build as buildLayer, layerSuite } from "../../registry/layers.js";
import { build as buildOp, opSuite, tensorOf } from "../../registry/ops.js";
import { built, type Case, nested } from "./case.js";

function bare(tensor, feeds, expected, weights = new Map()) {
  const network = { outputs: new Map([["y", tensor]]), weights };
  return built((onnx) => addBareNetwork(onnx, network), feeds, { y: expected });
}

function joined(results) {
  return results.find((one) => "refused" in one) ?? results.flat();
}

/** The leaves, which have no operands to vary, are in every layer. */
const LEAVES = ["placeholder", "variable"];

const REFUSED_OPS = [
  ...["atan2", "argsort", "eigh", "scatter", "scatterAdd", "random", "warp", "cond", "while"],
  ...["centredSums", "conv2dByWeights", "pickTaps", "spreadTaps"],
];

/** Networks are float32, and runtimes differ on NaN and overflow, which no prediction holds. */
function ordinary({ values, shape, dtype }) {
  const tamed = values.map((value) => (Math.abs(Number(value)) < 1e6 ? value : 1));
  return tensorOf({ values: tamed, shape, dtype: dtype === "float64" ? "float32" : dtype });
}

function onGolden(name, { inputs, options }) {
  const [tensor] = buildOp(name, inputs.map(name === "random" ? tensorOf : ordinary), options);
  const values = Array.from(evaluate([tensor])[0].data, Number);
  return bare(
    tensor,
    {},
    values.map((value) => (Number.isFinite(value) ? value : undefined)),
  );
}

const opCases = opSuite.registry.names
  .filter((name) => !LEAVES.includes(name))
  .map(
    (name): Case => ({
      title: `the op ${name}`,
      refused: REFUSED_OPS.includes(name) ? new RegExp(`the op ${name}\\b`) : undefined,
      prepare: () => joined(opSuite.cases(name).map((golden) => onGolden(name, golden))),
    }),
  );

function goldenCases(suite, noun, connect): Case[] {
  return suite.registry.names.map((name) => {
    const run = (golden) => {
      const { entry, options } = suite.registry.resolve({ [name]: golden.options });
      const inputs = golden.inputs.map(({ shape }, at) => placeholder(`x${at}`, shape));
      const parameters = Object.values(golden.parameters).map(({ values, shape }) =>
        constant(values, shape),
      );
      const { output } = buildLayer(connect(entry, options), golden, [...inputs, ...parameters]);
      const feeds = golden.inputs.map(({ values, shape }, at) => [`x${at}`, nested(values, shape)]);
      return bare(output, Object.fromEntries(feeds), golden.output.values);
    };
    return { title: `the ${noun} ${name}`, prepare: () => joined(suite.cases(name).map(run)) };
  });
}

/** The second batch is shorter than some windows. */
const BATCHES = [[2, 5, 19], [1]];

function onSeries(use, lengths) {
  const time = Math.max(...lengths);
  const network = networkAround(use);
  const series = lengths.map((length) => wave(2 * length, length));
  const input = padded(series, 2, time, 99);
  const { prediction } = runner(network, false)(lengths, time, {
    input,
    labels: lengths.map(() => 0),
  });
  const { predictions, parameters } = network.trace(false);
  const weights = [...parameters.keys()].map(({ name, shape, role }, seed) => {
    const values = Float32Array.from(wave(fixedCount(shape), seed + 1));
    return [name, { shape, data: role === "state" ? values.map(Math.abs) : values }];
  });
  const feeds = { input: nested(input, [lengths.length, time, 2]), [LENGTHS]: lengths };
  return bare(predictions.get("y"), feeds, prediction, new Map(weights));
}

export const graphCases: Case[] = [
  ...opCases,
  ...goldenCases(
    layerSuite,
    "layer",
    (entry, options) => (scope, inputs) => entry.connect(scope, inputs, options),
  ),
  ...goldenCases(
    activationSuite,
    "activation",
    (entry, options) =>
      (scope, [x]) =>
        entry.apply(x, options, scope),
  ),
  ...forSequences.map(({ name }) => ({
    title: `${name} on series`,
    prepare: () =>
      joined(usesOf(name).flatMap((use) => BATCHES.map((lengths) => onSeries(use, lengths)))),
  })),
];
