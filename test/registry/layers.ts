import { expect } from "vitest";
import { evaluate } from "../../src/compiler/evaluate.js";
import { activations } from "../../src/nn/activations.js";
import { layers } from "../../src/nn/layers/index.js";
import { fillPadding } from "../../src/nn/steps.js";
import { multiply } from "../../src/ops/arithmetic.js";
import { gradients } from "../../src/ops/gradients.js";
import { constant } from "../../src/ops/leaves.js";
import { sum } from "../../src/ops/reductions.js";
import { checkGradients, expectClose, readFixture, type Suite } from "./numeric.js";

const tensorOf = ({ values, shape }, dtype) => constant(values, shape, dtype);

/** The inputs and then the parameters, as the golden gradients are ordered. */
const sourcesOf = (golden) => [...golden.inputs, ...Object.values(golden.parameters)];

/** Builds an entry in a scope that hands it the golden parameters, states and draws. */
export function build(connect, golden, sources) {
  const { dtype } = sources[0];
  const parameters = Object.keys(golden.parameters);
  const states = new Map(
    Object.entries(golden.states).map(([name, state]) => [name, tensorOf(state, dtype)]),
  );
  const updates = new Map();
  const scope = {
    batch: golden.inputs[0].shape[0],
    ...golden.scope,
    lengths: golden.scope.lengths?.map(
      (steps) => steps && constant(steps, [steps.length], "int32"),
    ),
    parameter(name, { shape, role }) {
      const tensor =
        role === "state"
          ? states.get(name)
          : sources[golden.inputs.length + parameters.indexOf(name)];
      expect(tensor.shape, name).toEqual(shape);
      return tensor;
    },
    update: (state, value) => updates.set(state, value),
    // The golden loss of a whole network covers these terms.
    addLoss: () => {},
    random: (name) => tensorOf(golden.draws[name], dtype),
  };
  const result = connect(scope, sources.slice(0, golden.inputs.length));
  // A network clears the padding after each layer.
  const { resultLengths: kept } = golden.scope;
  const output = fillPadding(result, kept && constant(kept, [kept.length], "int32"));
  return { output, statesAfter: [...states.values()].map((state) => updates.get(state) ?? state) };
}

function suiteOf(registry, fixtures, connectorOf): Suite {
  const files = fixtures.map((fixture) => readFixture(fixture).cases);
  const connector = (name, golden) => connectorOf(registry.resolve({ [name]: golden.options }));
  return {
    registry,
    cases: (name) => files.flatMap((cases) => cases[name] ?? []),

    compare(name, golden) {
      const sources = sourcesOf(golden).map((source) => tensorOf(source, "float32"));
      const { output, statesAfter } = build(connector(name, golden), golden, sources);
      expect(output.shape).toEqual(golden.output.shape);
      const slopes = gradients(
        sum(multiply(output, tensorOf(golden.upstream, "float32"))),
        sources,
      );
      const expected = [golden.output, ...golden.gradients, ...Object.values(golden.statesAfter)];
      for (const [index, { data }] of evaluate([output, ...slopes, ...statesAfter]).entries()) {
        expectClose(
          data,
          expected[index]?.values ?? new Array(data.length).fill(0),
          1e-5,
          `result ${index}`,
        );
      }
    },

    checkGradient(name, golden) {
      // Indices have no gradient, and a nudge would change which entry they name.
      const all = sourcesOf(golden);
      const varied = all.filter((_, index) => golden.gradients[index] !== null);
      checkGradients((tensors) => {
        const sources = all.map(
          (source) => tensors[varied.indexOf(source)] ?? tensorOf(source, "float64"),
        );
        return build(connector(name, golden), golden, sources).output;
      }, varied);
    },
  };
}

export const layerSuite = suiteOf(
  layers,
  ["layers", "image-layers", "recurrent-layers", "sequence-layers"],
  ({ entry, options }) =>
    (scope, inputs) =>
      entry.connect(scope, inputs, options),
);

export const activationSuite = suiteOf(
  activations,
  ["activations"],
  ({ entry, options }) =>
    (scope, [input]) =>
      entry.apply(input, options, scope),
);
