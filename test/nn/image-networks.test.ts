import { expect, test } from "vitest";
import { buildNetwork, networkOptions } from "../../src/nn/network.js";
import { initialValues } from "../../src/nn/parameters.js";

function build(layers) {
  return buildNetwork(networkOptions.parse({ layers }), {
    inputs: { input: { shape: [6, 5, 4] } },
    targets: { y: { kind: "classes", classes: ["a", "b"] } },
  });
}

const conv = (options) => ({ conv2d: { filters: 4, kernel: 3, ...options } });

test.each([
  [[conv(), conv(), conv()], "conv2d3", "at least 3 × 3 with their padding, got 2 × 1"],
  [[conv({ dilation: 3 })], "conv2d1", "at least 7 × 7"],
  [[conv({ groups: 3 })], "conv2d1", "divide the 4 input channels"],
  [[conv({ groups: 2, filters: 3 })], "conv2d1", "3 filters"],
  [["flatten", conv()], "conv2d1", "[batch, height, width, channels]"],
  [[{ transposedConv2d: { filters: 1, kernel: 1, padding: 3 } }], "transposedConv2d1", "1 × 1"],
  [[{ maxPool2d: { size: 6 } }], "maxPool2d1", "at least 6 × 6"],
  [
    [{ averagePool2d: { size: 6 } }],
    "averagePool2d1",
    "averagePool2d1, expected images of at least 6 × 6",
  ],
  [[{ pNormPool2d: { padding: 2 } }], "pNormPool2d1", "padding smaller than the window"],
  [["flatten", "globalMaxPool"], "globalMaxPool1", "an axis between"],
  [["flatten", "upsampling2d"], "upsampling2d1", "[batch, height, width, channels]"],
  [["flatten", "zeroPadding2d"], "zeroPadding2d1", "[batch, height, width, channels]"],
  [[{ cropping2d: { pixels: 3 } }], "cropping2d1", "leave some of the 6 × 5 pixels"],
  [[conv(), { add: { inputs: ["input", "conv2d1"] } }], "add1", "[batch, 4, 3, 4]"],
  [[conv(), "output"], "output", "[batch, 4, 3, 4]"],
])("%j is refused, naming %s", (layers, name, words) => {
  const refusal = expect.objectContaining({
    path: ["network", "layers", layers.length - 1, expect.any(String)],
    message: expect.stringContaining(`in layer ${name},`),
    hint: expect.any(String),
  });
  expect(() => build(layers)).toThrow(refusal);
  expect(() => build(layers)).toThrow(words);
});

test("an initializer counts a filter's whole window among its inputs", () => {
  const { parameters } = build([conv({ filters: 200, initializer: "heNormal" }), "flatten"]);
  const values = initialValues(parameters[0], 1);
  const variance = values.reduce((total, value) => total + value * value, 0) / values.length;
  expect(variance / (2 / (3 * 3 * 4))).toBeCloseTo(1, 1);
});
