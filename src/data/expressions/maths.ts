import { areWhole, expectKind, type Operation, strict } from "./term.js";

/** When the result is a whole number. */
type Wholeness = "always" | "never" | "withOperands";

function numeric(
  arity: Operation["arity"],
  wholeness: Wholeness,
  compute: (...values: number[]) => number,
): Operation {
  return {
    arity,
    build(...operands) {
      const numbers = operands.map((operand) => expectKind(operand, "number"));
      const isWhole = wholeness === "withOperands" ? areWhole(numbers) : wholeness === "always";
      return strict({ kind: "number", isWhole }, numbers, compute);
    },
  };
}

const ONE = [1, 1] as const;
const TWO = [2, 2] as const;
const SEVERAL = [2, Number.POSITIVE_INFINITY] as const;

/** Halves go away from zero, as in a spreadsheet. */
export function round(value: number, digits = 0): number {
  const scale = 10 ** digits;
  return (Math.sign(value) * Math.round(Math.abs(value) * scale)) / scale;
}

export const MATHS_OPERATORS: Record<string, Operation> = {
  "+": numeric([1, 2], "withOperands", (left, right = 0) => left + right),
  "-": numeric(TWO, "withOperands", (left, right) => left - right),
  "*": numeric(TWO, "withOperands", (left, right) => left * right),
  "/": numeric(TWO, "never", (left, right) => left / right),
  "%": numeric(TWO, "withOperands", (left, right) => left % right),
  negate: numeric(ONE, "withOperands", (value) => -value),
};

const REAL_FUNCTIONS = [
  ...(["sqrt", "exp", "expm1", "log", "log2", "log10", "log1p"] as const),
  ...(["sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh"] as const),
];

export const MATHS_FUNCTIONS: Record<string, Operation> = {
  ...Object.fromEntries(REAL_FUNCTIONS.map((name) => [name, numeric(ONE, "never", Math[name])])),
  abs: numeric(ONE, "withOperands", Math.abs),
  sign: numeric(ONE, "always", Math.sign),
  floor: numeric(ONE, "always", Math.floor),
  ceil: numeric(ONE, "always", Math.ceil),
  trunc: numeric(ONE, "always", Math.trunc),
  round: {
    arity: [1, 2],
    build: (...operands) =>
      numeric(TWO, operands.length === 1 ? "always" : "never", round).build(...operands),
  },
  pow: numeric(TWO, "never", Math.pow),
  atan2: numeric(TWO, "never", Math.atan2),
  min: numeric(SEVERAL, "withOperands", Math.min),
  max: numeric(SEVERAL, "withOperands", Math.max),
  clip: numeric([3, 3], "withOperands", (value, low, high) => Math.min(Math.max(value, low), high)),
};
