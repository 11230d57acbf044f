import { evaluate } from "../../src/compiler/evaluate.js";
import * as functions from "../../src/nn/losses/functions.js";
import { losses } from "../../src/nn/losses/index.js";
import { gradients } from "../../src/ops/gradients.js";
import { constant } from "../../src/ops/leaves.js";
import { checkGradients, expectClose, readFixture, type Suite } from "./numeric.js";

const { cases } = readFixture("losses");
const functionsByName = new Map(Object.entries(functions));

const tensorOf = ({ values, shape }, dtype = "float32") => constant(values, shape, dtype);

function lossOf(golden, predictions, weights, reduction) {
  const labels = tensorOf(golden.labels, golden.labelKind === "indices" ? "int32" : "float64");
  const options = {
    ...golden.options,
    weights: weights ? tensorOf(weights) : undefined,
    reduction,
  };
  return functionsByName.get(golden.name)(predictions, labels, options);
}

export const lossSuite: Suite = {
  registry: losses,
  cases: (name) => cases.filter((golden) => golden.name === name),

  compare(_, golden) {
    const predictions = tensorOf(golden.predictions);
    for (const { weights, results } of golden.weightings) {
      const reductions = Object.keys(results);
      const found = evaluate(reductions.map((each) => lossOf(golden, predictions, weights, each)));
      for (const [index, reduction] of reductions.entries()) {
        const label = `${reduction}, weights ${JSON.stringify(weights)}`;
        expectClose(found[index].data, results[reduction], 1e-5, label);
      }
    }
    const [slope] = evaluate(gradients(lossOf(golden, predictions, null, "sum"), [predictions]));
    expectClose(slope.data, golden.gradientOfSum, 1e-5, "gradient");
  },

  checkGradient(_, golden) {
    const { weights } = golden.weightings.at(-1);
    const build = ([predictions]) => lossOf(golden, predictions, weights, "meanByWeight");
    // Differences of a large loss lose digits.
    checkGradients(build, [golden.predictions], golden.title.startsWith("large") ? 1e-4 : 1e-6);
  },
};
