import { expect, test } from "vitest";
import { evaluate } from "../../src/compiler/evaluate.js";
import { projectMembers } from "../../src/nn/layers/ensemble.js";
import { multiply, subtract } from "../../src/ops/arithmetic.js";
import { constant } from "../../src/ops/leaves.js";

// Two rows and two members of one feature: the members answer 3 and 7, then 7 and 15.
const input = constant([1, 2, 3, 4], [2, 2, 1]);
const labels = constant([5, 10], [2, 1]);
const parameters = { weight: [2, 4], bias: [1, -1] };

function run(training) {
  const scope = { training, parameter: (name, { shape }) => constant(parameters[name], shape) };
  const { raw, termsOf } = projectMembers(scope, input, 1, {});
  const squaredError = (given, truth) => multiply(subtract(given, truth), subtract(given, truth));
  return evaluate([raw, termsOf(labels, squaredError)]).map(({ data }) => [...data]);
}

test("in training, each member answers for its own error", () => {
  expect(run(true)[1]).toEqual([(4 + 4) / 2, (9 + 25) / 2]);
});

test("a prediction is the members' mean, and validation judges that", () => {
  expect(run(false)).toEqual([
    [5, 11],
    [0, 1],
  ]);
});
