import { expect, test } from "vitest";
import { Graph, ops } from "../../src/index.js";
import { expectClose, readFixture } from "../registry/numeric.js";

const { cases } = readFixture("image-layers");

test.each(["conv2d", "transposedConv2d", "maxPool2d", "averagePool2d"])(
  "ops.%s gives what PyTorch gives for the layer",
  (name) => {
    expect(cases[name].length).toBeGreaterThan(1);
    for (const { options, inputs, parameters, output } of cases[name]) {
      const { filters: _filters, kernel: _kernel, bias: _bias, activation, ...rest } = options;
      const [images, weights, bias] = [...inputs, ...Object.values(parameters)].map(
        ({ values, shape }) => ops.constant(values, shape),
      );
      const result = weights ? ops[name](images, weights, rest) : ops[name](images, rest);
      const biased = ops.add(result, bias ?? 0);
      const found = new Graph().run(activation ? ops[activation](biased) : biased);
      expect(found.shape).toEqual(output.shape);
      expectClose(found.toArray().flat(3), output.values);
    }
  },
);

const images = ops.fill(1, [1, 4, 4, 2]);
const weights = (...shape) => ops.fill(1, shape);

test.each([
  [() => ops.conv2d(images, weights(3, 3)), "conv2d: expected weights of [height, width,"],
  [() => ops.conv2d(images, weights(3, 3, 1, 2)), "[3, 3, 2, 2]"],
  [() => ops.conv2d(images, weights(3, 3, 2, 2), { strides: 2 }), 'unknown option "strides"'],
  [() => ops.transposedConv2d(images, weights(2, 2, 3, 2)), "[height, width, 2, filters]"],
  [() => ops.maxPool2d(weights(4, 4)), "maxPool2d: expected floats of shape"],
  [() => ops.averagePool2d(images, { size: 0 }), "averagePool2d: option size"],
])("bad operands are refused: %#", (build, message) => {
  expect(build).toThrow(message);
});
