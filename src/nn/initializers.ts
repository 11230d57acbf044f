import * as z from "zod";
import { evaluate } from "../compiler/evaluate.js";
import { fixedCount } from "../graph/shape.js";
import type { Tensor } from "../graph/tensor.js";
import { abs, clip, multiply, multiplyAdd } from "../ops/arithmetic.js";
import { noOptions } from "../ops/elementwise.js";
import { exp } from "../ops/functions.js";
import { oneHot } from "../ops/gather.js";
import { borrow, constant, fill } from "../ops/leaves.js";
import { cast, less, where } from "../ops/logic.js";
import { permute, reshape } from "../ops/shaping.js";
import { itemAt, range } from "../support/lists.js";
import { type Definition, Registry } from "../support/registry.js";
import { orthonormalizeRows } from "./orthogonal.js";

/** The weight to fill. */
export interface InitializerContext {
  readonly shape: readonly number[];
  /** The number of inputs that feed one output. */
  readonly fanIn: number;
  /** The number of outputs that one input feeds. */
  readonly fanOut: number;
  /** Seeded draws of the weight's shape. Each round gives others. */
  draw(distribution: "uniform" | "normal", round?: number): Tensor;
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

const normalOptions = z.strictObject({
  mean: z.number().default(0).describe("The mean of the normal distribution."),
  deviation: z.number().positive().default(1).describe("Its standard deviation."),
});

const gainOptions = z.strictObject({
  gain: z.number().default(1).describe("Multiplies the whole matrix."),
});

// After this many rounds, one value in 10⁸ is still outside and gets clipped.
const TRUNCATION_ROUNDS = 6;

const truncatedNormal = defineInitializer({
  name: "truncatedNormal",
  description: "Normal, with values more than two deviations from the mean drawn again.",
  options: normalOptions,
  create({ draw }, { mean, deviation }) {
    let values = draw("normal");
    for (let round = 1; round < TRUNCATION_ROUNDS; round++) {
      values = where(less(2, abs(values)), draw("normal", round), values);
    }
    return multiplyAdd(clip(values, -2, 2), deviation, mean);
  },
});

/** A weight as a matrix: its last axis gives the columns. */
function asMatrix(shape: readonly number[]): [rows: number, columns: number] {
  return [fixedCount(shape.slice(0, -1)), shape.at(-1) ?? 1];
}

const orthogonal = defineInitializer({
  name: "orthogonal",
  description: "A random matrix whose rows or columns, whichever are fewer, are orthonormal.",
  options: gainOptions,
  create({ shape, draw }, { gain }) {
    const [rows, columns] = asMatrix(shape);
    const [fewer, more] = [Math.min(rows, columns), Math.max(rows, columns)];
    const data = itemAt(evaluate([cast(draw("normal"), "float64")]), 0).data as Float64Array;
    orthonormalizeRows(data, more);
    const wide = borrow({ data, dtype: "float64", shape: [fewer, more] });
    const matrix = rows > columns ? permute(wide, [1, 0]) : wide;
    return cast(multiply(reshape(matrix, shape), gain), "float32");
  },
});

const identity = defineInitializer({
  name: "identity",
  description: "Ones on the diagonal and zeros elsewhere.",
  options: gainOptions,
  create({ shape }, { gain }) {
    const [rows, columns] = asMatrix(shape);
    const diagonal = oneHot(constant(range(rows), [rows], "int32"), columns, { dtype: "float32" });
    return multiply(reshape(diagonal, shape), gain);
  },
});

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
  defineInitializer({
    name: "uniform",
    description: "Uniform between two limits.",
    options: z
      .strictObject({
        low: z.number().default(-0.05).describe("The lower limit."),
        high: z.number().default(0.05).describe("The upper limit."),
      })
      .refine(({ low, high }) => low < high, "expected low to be below high"),
    create: ({ draw }, { low, high }) => multiplyAdd(draw("uniform"), high - low, low),
  }),
  defineInitializer({
    name: "normal",
    description: "Normal, with a given mean and deviation.",
    options: normalOptions,
    create: ({ draw }, { mean, deviation }) => multiplyAdd(draw("normal"), deviation, mean),
  }),
  truncatedNormal,
  defineInitializer({
    name: "logNormal",
    description: "The exponential of a normal draw.",
    options: normalOptions,
    create: ({ draw }, { mean, deviation }) => exp(multiplyAdd(draw("normal"), deviation, mean)),
  }),
  orthogonal,
  identity,
]);
