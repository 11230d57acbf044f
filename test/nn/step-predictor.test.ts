import { expect, test } from "vitest";
import { Predictor } from "../../src/compiler/predictor.js";
import { StepPredictor } from "../../src/nn/pieces/step-predictor.js";
import { FEATURES, firstWeights, seriesNetwork, waves } from "../training/series-examples.js";

const { inputs, offsets } = waves([80]);
const steps = (first, end) => ({ input: inputs.input.subarray(first * FEATURES, end * FEATURES) });

function open(layers, settings) {
  const network = seriesNetwork(layers, settings);
  const weights = firstWeights(network);
  const whole = new Predictor(network.graph, weights);
  return { whole, stepwise: new StepPredictor(network.graph, weights) };
}

test("steps fed in any portions give the bits of the whole series", () => {
  const layers = [
    { dense: { units: 6, activation: "relu" } },
    { lstm: { units: 19, peepholes: true } },
    { layerNorm: {} },
    { dropout: { rate: 0.5 } },
    { gru: { units: 5 } },
    { batchNorm: {} },
    { simpleRnn: { units: 5 } },
  ];
  const { whole, stepwise } = open(layers, { perStep: true });
  const cuts = [0, 1, 2, 7, 79, 80];
  const parts = cuts.slice(1).map((end, at) => stepwise.step(steps(cuts[at], end), end - cuts[at]));
  expect(parts.flatMap(({ y }) => [...y])).toEqual([...whole.predict(inputs, 1, offsets).y]);
});

test.each([
  ["output: last", [{ lstm: { units: 4, output: "last" } }]],
  ["lastStep", [{ gru: { units: 4 } }, { lastStep: {} }]],
])("with %s it answers for the series so far, and its state can be kept", (_, layers) => {
  const { whole, stepwise } = open(layers);
  const soFar = (end) => whole.predict(steps(0, end), 1, Int32Array.of(0, end));
  expect(stepwise.step(steps(0, 3), 3)).toEqual(soFar(3));
  const state = stepwise.getState();
  expect(stepwise.step(steps(3, 50), 47)).toEqual(soFar(50));
  stepwise.setState(state);
  expect(stepwise.step(steps(3, 4))).toEqual(soFar(4));
  stepwise.reset();
  expect(stepwise.step(steps(0, 1))).toEqual(soFar(1));
  expect(() => stepwise.setState({ other: [1] })).toThrow('holds 1 values of "other"');
});

test.each([
  ["lstm1", [{ lstm: { units: 2, bidirectional: "add", output: "last" } }]],
  ["globalAveragePool1", [{ gru: { units: 2 } }, { globalAveragePool: {} }]],
  ["conv1d1", [{ conv1d: { filters: 2, kernel: 2, padding: "causal" } }, { lastStep: {} }]],
  ["maxPool1d1", [{ maxPool1d: {} }, { lastStep: {} }]],
  ["globalMaxPool1", [{ globalMaxPool: {} }]],
  ["repeat1", [{ lastStep: {} }, { repeat: { inputs: ["lastStep1", "input"] } }, { lastStep: {} }]],
])("%s needs a whole series, and is refused by name", (name, layers) => {
  expect(() => open(layers)).toThrow(`the layer "${name}" needs a whole series`);
});
