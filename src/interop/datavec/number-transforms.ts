// DataVec's maths, normalizers and conversions to numbers.

import * as z from "zod";
import { writeConstant } from "../../data/expressions/write.js";
import { isText } from "../../data/schema/field.js";
import type { Column } from "./columns.js";
import { Refusal, type Translator, type Translators } from "./objects.js";
import { action, type Plan } from "./plan.js";

type NumberType = "integer" | "long" | "double";

const columnName = z.string();
const number = z.number();

const MATH_OPS = {
  Add: (terms: string[]) => terms.join(" + "),
  Subtract: (terms: string[]) => terms.join(" - "),
  Multiply: (terms: string[]) => terms.join(" * "),
  Divide: (terms: string[]) => terms.join(" / "),
  Modulus: (terms: string[]) => terms.join(" % "),
  ReverseSubtract: (terms: string[]) => terms.toReversed().join(" - "),
  ReverseDivide: (terms: string[]) => terms.toReversed().join(" / "),
  ScalarMin: (terms: string[]) => `min(${terms.join(", ")})`,
  ScalarMax: (terms: string[]) => `max(${terms.join(", ")})`,
};

const mathOp = z.enum(Object.keys(MATH_OPS) as (keyof typeof MATH_OPS)[]);

function arithmetic(op: z.infer<typeof mathOp>, type: NumberType, terms: string[]): string {
  const exact = MATH_OPS[op](terms);
  return type !== "double" && op.endsWith("Divide") ? `trunc(${exact})` : exact;
}

function withScalar(type: NumberType): Translator<Plan, void> {
  const scalar = type === "double" ? number : z.int();
  return action({ columnName, mathOp, scalar }, (given, plan) => {
    const terms = [plan.checkedNumber(given.columnName), writeConstant(given.scalar)];
    plan.derive({ name: given.columnName, type }, arithmetic(given.mathOp, type, terms));
  });
}

function betweenColumns(type: NumberType): Translator<Plan, void> {
  const shape = { newColumnName: z.string(), mathOp, columns: z.array(z.string()).min(1) };
  return action(shape, (given, plan) => {
    const terms = given.columns.map((name) => plan.checkedNumber(name));
    const expression = arithmetic(given.mathOp, type, terms);
    plan.append(given.newColumnName, (name) => plan.add({ name, type }, expression));
  });
}

/** Replaces a column with a formula of its value. */
function rescale(plan: Plan, name: string, formula: (value: string) => string): void {
  plan.derive({ name, type: "double" }, formula(plan.checkedNumber(name)));
}

const FUNCTIONS =
  "ABS ACOS ASIN ATAN CEIL COS COSH EXP FLOOR LOG LOG10 SIGNUM SIN SINH SQRT TAN TANH";

const mathFunction = action({ columnName, mathFunction: z.string() }, (given, plan) => {
  if (!FUNCTIONS.split(" ").includes(given.mathFunction)) {
    throw new Refusal(`the function ${given.mathFunction} has no counterpart`);
  }
  const name = given.mathFunction === "SIGNUM" ? "sign" : given.mathFunction.toLowerCase();
  rescale(plan, given.columnName, (value) => `${name}(${value})`);
});

function convert(plan: Plan, { name, type, heldAs }: Column, to: "integer" | "double"): void {
  if (isText(heldAs ?? type)) {
    plan.emit("convert", { columns: [name], to });
    plan.record({ name, type: to });
    return;
  }
  const value = plan.number(name);
  plan.derive({ name, type: to }, to === "integer" ? `trunc(${value})` : value);
}

function conversion(to: "integer" | "double"): Translator<Plan, void> {
  return action({ columnName }, (given, plan) => convert(plan, plan.column(given.columnName), to));
}

export const NUMBER_TRANSFORMS: Translators<Plan> = {
  IntegerMathOpTransform: withScalar("integer"),
  LongMathOpTransform: withScalar("long"),
  DoubleMathOpTransform: withScalar("double"),
  FloatMathOpTransform: withScalar("double"),
  IntegerColumnsMathOpTransform: betweenColumns("integer"),
  LongColumnsMathOpTransform: betweenColumns("long"),
  DoubleColumnsMathOpTransform: betweenColumns("double"),
  FloatColumnsMathOpTransform: betweenColumns("double"),
  DoubleMathFunctionTransform: mathFunction,
  FloatMathFunctionTransform: mathFunction,
  ConvertToInteger: conversion("integer"),
  ConvertToDouble: conversion("double"),
  ConvertToFloat: conversion("double"),

  MinMaxNormalizer: action(
    { columnName, min: number, max: number, newMin: number, newMax: number },
    ({ columnName: name, ...range }, plan) => {
      const ratio = writeConstant((range.newMax - range.newMin) / (range.max - range.min));
      const [min, newMin] = [range.min, range.newMin].map(writeConstant);
      rescale(plan, name, (value) => `coalesce(${ratio} * (${value} - ${min}) + ${newMin}, 0)`);
    },
  ),
  StandardizeNormalizer: action({ columnName, mean: number, stdev: number }, (given, plan) => {
    const [mean, deviation] = [given.mean, given.stdev].map(writeConstant);
    rescale(plan, given.columnName, (value) => `(${value} - ${mean}) / ${deviation}`);
  }),
  SubtractMeanNormalizer: action({ columnName, mean: number }, (given, plan) =>
    rescale(plan, given.columnName, (value) => `${value} - ${writeConstant(given.mean)}`),
  ),
  Log2Normalizer: action(
    { columnName, columnMean: number, columnMin: number, scalingFactor: number },
    ({ columnName: name, columnMean, columnMin, scalingFactor }, plan) => {
      const constants = [scalingFactor, columnMin, columnMean - columnMin];
      const [factor, min, span] = constants.map(writeConstant);
      rescale(plan, name, (value) => {
        return `isNaN(${value}) ? 0 : ${factor} * log2((${value} - ${min}) / ${span} + 1)`;
      });
    },
  ),
};
