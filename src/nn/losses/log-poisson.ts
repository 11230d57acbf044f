import * as z from "zod";
import type { Tensor } from "../../graph/tensor.js";
import { add, maximum, multiply, multiplyAdd, subtract } from "../../ops/arithmetic.js";
import { exp, log } from "../../ops/functions.js";
import { greater, where } from "../../ops/logic.js";
import { defineFormulaLoss } from "./readouts.js";

/** Stirling's approximation of ln(count!), and 0 for counts up to 1. */
function logFactorial(counts: Tensor): Tensor {
  const safe = maximum(counts, 1);
  const leading = multiply(safe, subtract(log(safe), 1));
  return where(greater(counts, 1), multiplyAdd(log(multiply(safe, 2 * Math.PI)), 0.5, leading), 0);
}

export const logPoisson = defineFormulaLoss({
  name: "logPoisson",
  description: "For counts: eˣ − label · x for each element, where x is the log of the rate.",
  options: z.strictObject({
    full: z
      .boolean()
      .default(false)
      .describe("Adds Stirling's ln(label!), which changes the loss but not its gradient."),
  }),
  readout: {
    rawValues: { description: "values of 0 or more", contains: (value) => value >= 0 },
    units: (target) => (target.kind === "values" ? target.size : undefined),
    predict: (raw) => exp(raw),
    operands: ({ raw, labels }) => [raw, labels],
  },
  formula(logRates, counts, { full }) {
    const terms = subtract(exp(logRates), multiply(counts, logRates));
    return full ? add(terms, logFactorial(counts)) : terms;
  },
});
