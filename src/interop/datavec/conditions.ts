// DataVec's conditions as expressions. Like Java's, these are true or false and never missing.

import * as z from "zod";
import { writeConstant, writeName } from "../../data/expressions/write.js";
import { isText } from "../../data/schema/field.js";
import { Pattern } from "../../support/pattern.js";
import { wholeMatch } from "./java-patterns.js";
import { Refusal, type Translators, translateObject, translatorFor } from "./objects.js";
import type { Plan } from "./plan.js";

const condition = translatorFor<Plan, string>();
const columnName = z.string();

const OPERATORS = {
  LessThan: "<",
  LessOrEqual: "<=",
  GreaterThan: ">",
  GreaterOrEqual: ">=",
  Equal: "==",
  NotEqual: "!=",
  InSet: "in",
  NotInSet: "not in",
};

const op = z.enum(Object.keys(OPERATORS) as (keyof typeof OPERATORS)[]);

interface Comparison<Value> {
  readonly columnName: string;
  readonly op: z.infer<typeof op>;
  readonly value?: Value | null | undefined;
  readonly set?: readonly Value[] | null | undefined;
}

function compare(subject: string, given: Comparison<string | number>, plan: Plan): string {
  plan.compared.add(plan.column(given.columnName).origin);
  const isSet = given.op.endsWith("InSet");
  const values = isSet ? given.set : [given.value];
  if (!values?.every((value) => value !== null && value !== undefined)) {
    throw new Refusal(`${given.op} has nothing to compare with`, "datavec-malformed");
  }
  const isNegated = given.op.startsWith("Not");
  const listed = values.filter((value) => value !== "").map(writeConstant);
  const test =
    isSet || listed.length === 0
      ? `${subject} ${isNegated ? "not in" : "in"} [${listed.join(", ")}]`
      : `${subject} ${OPERATORS[given.op]} ${listed.join("")}`;
  // A missing value is DataVec's empty text, or its NaN.
  return `coalesce(${test}, ${values.includes("") !== isNegated})`;
}

function numberCondition(value: z.ZodType<number>) {
  const shape = { columnName, op, value: value.nullish(), set: z.array(value).nullish() };
  return condition(shape, (given, plan) => compare(plan.number(given.columnName), given, plan));
}

const textCondition = condition(
  { columnName, op, value: z.string().nullish(), set: z.array(z.string()).nullish() },
  (given, plan) => compare(plan.text(given.columnName), given, plan),
);

function matching(subject: string, pattern: string): string {
  return `coalesce(${subject} matches ${writeConstant(pattern)}, ${new Pattern(pattern, "").test("")})`;
}

/** True where a column's value breaks its metadata. */
export function invalidity(name: string, plan: Plan): string {
  const { type, heldAs, origin, states, pattern, min, max, allowsNaN } = plan.column(name);
  plan.validated.add(origin);
  if (states !== undefined) {
    return compare(plan.text(name), { columnName: name, op: "NotInSet", set: states }, plan);
  }
  if (isText(type) || type === "boolean") {
    return pattern === undefined ? "false" : `(not ${matching(plan.text(name), pattern)})`;
  }
  const value = plan.number(name);
  const faults = [allowsNaN && heldAs !== "string" ? "false" : `isMissing(${value})`];
  if (heldAs === "string" && type !== "double") {
    faults.push(`isInvalid(${writeName(name)}, "integer")`);
  }
  if (min !== undefined) {
    faults.push(`${value} < ${writeConstant(min)}`);
  }
  if (max !== undefined) {
    faults.push(`${value} > ${writeConstant(max)}`);
  }
  const isFaulty = `coalesce(${faults.join(" or ")}, false)`;
  const mayBeNaN = allowsNaN && heldAs === "string";
  return mayBeNaN ? `(${isFaulty} and coalesce(${writeName(name)} != "NaN", true))` : isFaulty;
}

const CONNECTIVES = { AND: " and ", OR: " or ", XOR: " != " };

const CONDITIONS: Translators<Plan, string> = {
  IntegerColumnCondition: numberCondition(z.int()),
  LongColumnCondition: numberCondition(z.int()),
  TimeColumnCondition: numberCondition(z.int()),
  DoubleColumnCondition: numberCondition(z.number()),
  FloatColumnCondition: numberCondition(z.number()),
  StringColumnCondition: textCondition,
  CategoricalColumnCondition: textCondition,
  StringRegexColumnCondition: condition({ columnName, regex: z.string() }, (given, plan) => {
    plan.compared.add(plan.column(given.columnName).origin);
    return matching(plan.text(given.columnName), wholeMatch(given.regex));
  }),
  BooleanColumnCondition: condition({ columnName }, (given, plan) => {
    return `coalesce(${writeName(plan.settle(given.columnName).name)}, false)`;
  }),
  NaNColumnCondition: condition({ columnName }, (given, plan) => {
    return `isNaN(${plan.number(given.columnName)})`;
  }),
  NullWritableColumnCondition: condition({ columnName }, (given, plan) => {
    return `isMissing(${writeName(plan.column(given.columnName).name)})`;
  }),
  InvalidValueColumnCondition: condition({ columnName }, (given, plan) =>
    invalidity(given.columnName, plan),
  ),
  TrivialColumnCondition: condition({}, () => "true"),
  BooleanCondition: condition(
    { type: z.enum(["AND", "OR", "NOT", "XOR"]), conditions: z.array(z.unknown()).min(1) },
    ({ type, conditions }, plan) => {
      const parts = conditions.map((part) => translateCondition(part, plan));
      return type === "NOT" ? `(not ${parts[0]})` : `(${parts.join(CONNECTIVES[type])})`;
    },
  ),
};

export function translateCondition(written: unknown, plan: Plan): string {
  return translateObject(CONDITIONS, written, plan);
}
