import * as z from "zod";
import type { Tensor } from "../graph/tensor.js";
import { multiply, multiplyAdd } from "../ops/arithmetic.js";
import { noOptions } from "../ops/elementwise.js";
import { fill } from "../ops/leaves.js";
import { type Definition, Registry } from "../support/registry.js";

/** The weight to fill. */
export interface InitializerContext {
  readonly shape: readonly number[];
  /** The number of inputs that feed one output. */
  readonly fanIn: number;
  /** The number of outputs that one input feeds. */
  readonly fanOut: number;
  /** Seeded draws of the weight's shape. */
  draw(distribution: "uniform" | "normal"): Tensor;
}

interface Initializer<Options = unknown> extends Definition<Options> {
  create(context: InitializerContext, options: Options): Tensor;
}

function defineInitializer<Options>(initializer: Initializer<Options>): Initializer<Options> {
  return initializer;
}

/** A normal and a uniform initializer of the same variance. */
function scaledPair(
  family: string,
  formula: string,
  variance: (context: InitializerContext) => number,
): Initializer[] {
  const normal = defineInitializer({
    name: `${family}Normal`,
    description: `Normal, with mean 0 and variance ${formula}.`,
    options: noOptions,
    create: (context) => multiply(context.draw("normal"), Math.sqrt(variance(context))),
  });
  const uniform = defineInitializer({
    name: `${family}Uniform`,
    description: `Uniform, with mean 0 and variance ${formula}.`,
    options: noOptions,
    create(context) {
      const limit = Math.sqrt(3 * variance(context));
      return multiplyAdd(context.draw("uniform"), 2 * limit, -limit);
    },
  });
  return [normal, uniform];
}

export const initializers = new Registry<Initializer>("initializer", [
  ...scaledPair("xavier", "2 / (fan-in + fan-out)", ({ fanIn, fanOut }) => 2 / (fanIn + fanOut)),
  ...scaledPair("he", "2 / fan-in", ({ fanIn }) => 2 / fanIn),
  ...scaledPair("lecun", "1 / fan-in", ({ fanIn }) => 1 / fanIn),
  defineInitializer({
    name: "constant",
    description: "One value throughout.",
    options: z.strictObject({ value: z.number().default(0).describe("The value.") }),
    create: ({ shape }, { value }) => fill(value, shape),
  }),
]);
