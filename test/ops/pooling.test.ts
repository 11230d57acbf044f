import { expect, test } from "vitest";
import { evaluate } from "../../src/compiler/evaluate.js";
import { constant } from "../../src/ops/leaves.js";
import { maxPool } from "../../src/ops/pooling.js";

test.each([0, 1, 2, 3])("maxPool passes on a NaN at tap %i", (tap) => {
  const images = constant([1, 4, 2, 3].with(tap, Number.NaN), [1, 2, 2, 1]);
  const window = { size: [2, 2], stride: [2, 2], dilation: [1, 1], before: [0, 0], after: [0, 0] };
  expect(evaluate([maxPool(images, window)])[0].data[0]).toBeNaN();
});
