import * as z from "zod";
import { requireMemory } from "../../engine/memory.js";
import type { Tensor } from "../../graph/tensor.js";
import { add, multiply } from "../../ops/arithmetic.js";
import { constant, fill } from "../../ops/leaves.js";
import { CELL_ACTIVATIONS, CELL_WIDTHS, type Recurrence } from "../../ops/recurrence-shapes.js";
import { recurrent } from "../../ops/recurrent.js";
import { concat, slice } from "../../ops/slicing.js";
import { itemAt, range } from "../../support/lists.js";
import type { Choice } from "../../support/registry.js";
import { initializers } from "../initializers.js";
import { defineLayer, featureCount, type Layer, type LayerScope } from "../layer.js";
import { expectSteps, lengthsOf, requireWholeSeries } from "../steps.js";
import { initializerOption } from "./dense.js";

export const joinOption = z.enum(["concat", "add", "multiply", "average"]);

const cellOptions = z.strictObject({
  units: z.int().positive().describe("The size of the state, and of each step's output."),
  activation: z
    .enum(CELL_ACTIVATIONS)
    .default("tanh")
    .describe("The squashing function. Gates always use sigmoid."),
  output: z
    .enum(["steps", "last"])
    .default("steps")
    .describe("A sequence of each step's output, or the vector after the whole series."),
  bidirectional: joinOption
    .optional()
    .describe("Adds a second layer that runs from the end, and joins the two in this way."),
  initializer: initializerOption,
  recurrentInitializer: initializers
    .choice()
    .prefault("orthogonal")
    .describe("How the weights from step to step start."),
});

const lstmOptions = cellOptions.extend({
  forgetBias: z.number().default(1).describe("Added to the forget gate, besides its own bias."),
  peepholes: z.boolean().default(false).describe("Lets the gates see the memory, as in Graves."),
});

type CellOptions = z.output<typeof cellOptions> & Partial<z.output<typeof lstmOptions>>;

const JOINS = {
  concat: (forward, backward) => concat([forward, backward], -1),
  add,
  multiply,
  average: (forward, backward) => multiply(add(forward, backward), 0.5),
} satisfies Record<string, (forward: Tensor, backward: Tensor) => Tensor>;

function runOneWay(
  scope: LayerScope,
  x: Tensor,
  { cell, reverse }: Pick<Recurrence, "cell" | "reverse">,
  options: CellOptions,
): Tensor {
  const { units, activation, forgetBias = 0, peepholes } = options;
  expectSteps(x);
  const lengths = lengthsOf(scope, x);
  const widths = CELL_WIDTHS[cell];
  const gates = widths.gates * units;
  const prefix = reverse ? "backward." : "";
  const weight = (name: string, rows: number, initializer: Choice): Tensor =>
    scope.parameter(prefix + name, { shape: [rows, gates], role: "weight", initializer });
  const vector = (name: string, size: number, role: "bias" | "scale"): Tensor =>
    scope.parameter(prefix + name, { shape: [size], role, initializer: "constant" });

  const inputWeight = weight("weight", featureCount(x), options.initializer);
  const stateWeight = weight("recurrentWeight", units, options.recurrentInitializer);
  let bias = vector("bias", gates, "bias");
  if (forgetBias !== 0) {
    // The whole network is weighed only later, and by then this list would have filled the memory.
    requireMemory(units * gates * Float32Array.BYTES_PER_ELEMENT);
    const offsets = range(gates).map((at) => (Math.floor(at / units) === 1 ? forgetBias : 0));
    bias = add(bias, constant(offsets, [gates], x.dtype));
  }
  let extra = fill(0, [0], x.dtype);
  if (cell === "gru") {
    extra = vector("recurrentBias", units, "bias");
  } else if (peepholes) {
    extra = vector("peepholes", widths.extra * units, "scale");
  }

  const size = widths.state * units;
  const state = scope.carried?.("state", size) ?? fill(0, [itemAt(x.shape, 0), size], x.dtype);
  const inputs = { x, lengths, state, inputWeight, stateWeight, bias, extra };
  const result = recurrent(inputs, { cell, activation, reverse }, scope.training);
  scope.carry?.("state", result.state);
  return options.output === "last" ? slice(result.state, 1, 0, units) : result.outputs;
}

function run(scope: LayerScope, x: Tensor, cell: Recurrence["cell"], options: CellOptions): Tensor {
  const forward = runOneWay(scope, x, { cell, reverse: false }, options);
  if (options.bidirectional === undefined) {
    return forward;
  }
  requireWholeSeries(scope, "a bidirectional layer", ["bidirectional"]);
  const backward = runOneWay(scope, x, { cell, reverse: true }, options);
  return JOINS[options.bidirectional](forward, backward);
}

export const recurrentLayers: readonly Layer[] = [
  defineLayer({
    name: "lstm",
    description: "Long short-term memory. Its gates are input, forget, candidate and output.",
    options: lstmOptions,
    build: (scope, input, options) => run(scope, input, "lstm", options),
  }),
  defineLayer({
    name: "gru",
    description: "A gated recurrent unit, which applies its reset gate after the product.",
    options: cellOptions,
    build: (scope, input, options) => run(scope, input, "gru", options),
  }),
  defineLayer({
    name: "simpleRnn",
    description: "A dense layer on each step's input and the output before it.",
    options: cellOptions,
    build: (scope, input, options) => run(scope, input, "simple", options),
  }),
];
