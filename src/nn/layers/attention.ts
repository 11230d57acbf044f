import * as z from "zod";
import type { Tensor } from "../../graph/tensor.js";
import { divide, multiply, subtract } from "../../ops/arithmetic.js";
import { exp } from "../../ops/functions.js";
import { fill } from "../../ops/leaves.js";
import { lessEqual, stopGradient, where } from "../../ops/logic.js";
import { matmul } from "../../ops/matmul.js";
import { max } from "../../ops/reductions.js";
import { expandDims, reshape, swapAxes } from "../../ops/shaping.js";
import { ConfigError } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import { defineLayer, featureCount, type LayerScope, withPrefix } from "../layer.js";
import { addSinusoids, rotate } from "../positions.js";
import { expectSteps, lengthsOf, realSteps, requireWholeSeries, stepNumbers } from "../steps.js";
import { initializerOption, project } from "./dense.js";

const options = z.strictObject({
  heads: z.int().positive().default(1).describe("The units are divided among this many heads."),
  units: z
    .int()
    .positive()
    .optional()
    .describe("The size of each step's result. Defaults to the input's."),
  causal: z.boolean().default(false).describe("A step sees only itself and earlier steps."),
  positions: z
    .enum(["rotary", "sinusoidal", "none"])
    .default("rotary")
    .describe(
      "`rotary` turns queries and keys by their step, `sinusoidal` adds waves to the input, and with `none` the order of the steps is unknown.",
    ),
  initializer: initializerOption,
});

function checkHeads(units: number, { heads, positions }: z.output<typeof options>): void {
  if (units % heads !== 0) {
    throw new ConfigError({
      code: "bad-shape",
      path: ["heads"],
      message: `${units} units cannot be divided among ${heads} heads`,
      hint: "Set `units` to a multiple of `heads`.",
    });
  }
  if (positions === "rotary" && units === heads) {
    throw new ConfigError({
      code: "bad-shape",
      path: ["positions"],
      message: "rotary positions need 2 units or more in each head, and there is 1",
      hint: "Set more `units`, or fewer `heads`.",
    });
  }
}

/** Bool, and broadcasts to [batch, heads, queries, keys]. */
function visibleKeys(scope: LayerScope, input: Tensor, causal: boolean): Tensor {
  const isReal = expandDims(expandDims(realSteps(input, lengthsOf(scope, input)), 1), 1);
  const steps = stepNumbers(input);
  return causal ? where(lessEqual(steps, expandDims(steps, 1)), isReal, 0) : isReal;
}

/** softmax(scores) · values. Both sums are matrix products, whose bits no padding can change. */
function weigh(scores: Tensor, values: Tensor): Tensor {
  const weights = exp(subtract(scores, stopGradient(max(scores, { axes: -1, keepDims: true }))));
  const ones = fill(1, [itemAt(scores.shape, -1), 1], scores.dtype);
  return divide(matmul(weights, values), matmul(weights, ones));
}

export const selfAttention = defineLayer({
  name: "selfAttention",
  description: "Multi-head scaled dot-product attention of each series on its own real steps.",
  options,
  usesLengths: true,
  build(scope, input, given) {
    expectSteps(input);
    requireWholeSeries(scope, "selfAttention");
    const { heads, units = featureCount(input), causal, positions, initializer } = given;
    checkHeads(units, given);
    const steps = input.shape.slice(0, 2);
    const placed = positions === "sinusoidal" ? addSinusoids(input) : input;
    const byHead = (name: string): Tensor => {
      const projected = project(withPrefix(scope, name), placed, units, initializer);
      return swapAxes(reshape(projected, [...steps, heads, units / heads]), 1, 2);
    };
    const turn = (x: Tensor): Tensor => (positions === "rotary" ? rotate(x) : x);
    const queries = multiply(turn(byHead("query")), 1 / Math.sqrt(units / heads));
    const scores = matmul(queries, swapAxes(turn(byHead("key")), 2, 3));
    const visible = where(visibleKeys(scope, input, causal), scores, Number.NEGATIVE_INFINITY);
    const joined = reshape(swapAxes(weigh(visible, byHead("value")), 1, 2), [...steps, units]);
    return project(withPrefix(scope, "result"), joined, units, initializer);
  },
});
