// Expressions on numbers and truth values, and comparisons of text with constants.
// As in data/expressions, truth is 0 or 1, and a result that is not finite is missing.

import { parseExpression, type Syntax } from "../../../data/expressions/parse.js";
import { quote } from "../../../support/errors.js";
import { itemAt } from "../../../support/lists.js";
import type { OnnxBuilder, Value } from "../builder.js";
import { Inexpressible, type TextColumn } from "./columns.js";
import { FUNCTIONS, OPERATIONS, withGapsOf } from "./formulas.js";
import type { StepScope } from "./step-rule.js";

type Call = Extract<Syntax, { kind: "call" }>;
type Formula = (onnx: OnnxBuilder, ...operands: Value[]) => Value;

function folding(operation: keyof typeof OPERATIONS): Formula {
  return (onnx, ...operands) => operands.reduce((x, y) => OPERATIONS[operation](onnx, x, y));
}

function comparison(op: string): Formula {
  return (onnx, x, y) => withGapsOf(onnx, [x, y], onnx.cast(onnx.op(op, [x, y]), "float64"));
}

/** `decisive` settles the result even when the other side is missing. */
function connective(decisive: number): Formula {
  return (onnx, x, y) => {
    const settled = onnx.op("Or", [
      onnx.op("Equal", [x, decisive]),
      onnx.op("Equal", [y, decisive]),
    ]);
    return onnx.where(settled, decisive, withGapsOf(onnx, [x], y));
  };
}

const not: Formula = (onnx, x) => onnx.op("Sub", [1, x]);
const isMissing: Formula = (onnx, x) => onnx.cast(onnx.op("IsNaN", [x]), "float64");

const FORMULAS: Readonly<Record<string, Formula>> = {
  ...FUNCTIONS,
  "+": folding("add"),
  "-": folding("subtract"),
  "*": folding("multiply"),
  "/": folding("divide"),
  "%": folding("modulus"),
  min: folding("min"),
  max: folding("max"),
  negate: (onnx, x) => onnx.op("Neg", [x]),
  pow: (onnx, x, y) => withGapsOf(onnx, [x, y], onnx.op("Pow", [x, y])),
  clip: (onnx, x, low, high) => OPERATIONS.min(onnx, OPERATIONS.max(onnx, x, low), high),
  round(onnx, x, digits?: Value) {
    const scale = digits === undefined ? 1 : onnx.op("Pow", [10, digits]);
    return onnx.op("Div", [FUNCTIONS.round(onnx, onnx.op("Mul", [x, scale])), scale]);
  },
  "==": comparison("Equal"),
  "!=": (onnx, x, y) => not(onnx, comparison("Equal")(onnx, x, y)),
  "<": comparison("Less"),
  "<=": comparison("LessOrEqual"),
  ">": comparison("Greater"),
  ">=": comparison("GreaterOrEqual"),
  and: connective(0),
  or: connective(1),
  not,
  "?:": (onnx, test, x, y) =>
    withGapsOf(onnx, [test], onnx.where(onnx.op("Equal", [test, 1]), x, y)),
  isMissing,
  isNaN: isMissing,
  coalesce: (onnx, ...operands) =>
    operands.reduce((x, y) => onnx.where(onnx.op("IsNaN", [x]), y, x)),
};

function textIn(scope: StepScope, syntax: Syntax): TextColumn | undefined {
  const column = syntax.kind === "column" ? scope.column(syntax.name) : undefined;
  return column?.kind === "text" ? column : undefined;
}

/** Undefined unless the call asks whether a column of text is missing, or is one of some texts. */
function testOfText(scope: StepScope, { name, operands }: Call): Value | undefined {
  const [column, ...otherColumns] = operands.flatMap((operand) => textIn(scope, operand) ?? []);
  if (column === undefined || otherColumns.length > 0) {
    return undefined;
  }
  if (name === "isMissing") {
    return column.lookUp([], (texts) => texts.map((text) => Number(text === null)));
  }
  const members = operands
    .flatMap((operand) => (operand.kind === "list" ? operand.items : [operand]))
    .flatMap((item) => (item.kind === "constant" ? [String(item.value)] : []));
  if (members.length === 0 || !["==", "in", "!=", "not in"].includes(name)) {
    return undefined;
  }
  const wanted = name === "==" || name === "in";
  return column.lookUp(members, (texts) =>
    texts.map((text) => (text === null ? Number.NaN : Number(members.includes(text) === wanted))),
  );
}

function membership(scope: StepScope, { name, operands }: Call): Value {
  const { onnx } = scope;
  const [subject, list] = [write(scope, itemAt(operands, 0)), itemAt(operands, 1)];
  const items = list.kind === "list" ? list.items : [];
  const matches = items.map((item) => comparison("Equal")(onnx, subject, write(scope, item)));
  const found = folding("max")(onnx, onnx.op("Mul", [subject, 0]), ...matches);
  return name === "in" ? found : not(onnx, found);
}

function writeCall(scope: StepScope, call: Call): Value {
  const { onnx } = scope;
  const test = testOfText(scope, call);
  if (test !== undefined) {
    return test;
  }
  if (call.name === "in" || call.name === "not in") {
    return membership(scope, call);
  }
  const formula = FORMULAS[call.name];
  if (formula === undefined) {
    throw new Inexpressible(`with ${quote(call.name)}`);
  }
  const result = formula(onnx, ...call.operands.map((operand) => write(scope, operand)));
  return onnx.where(onnx.op("Less", [onnx.op("Abs", [result]), Infinity]), result, Number.NaN);
}

function write(scope: StepScope, syntax: Syntax): Value {
  if (syntax.kind === "call") {
    return writeCall(scope, syntax);
  }
  if (syntax.kind === "column") {
    return scope.numbers(syntax.name);
  }
  if (syntax.kind === "list" || typeof syntax.value === "string") {
    throw new Inexpressible("on text");
  }
  return scope.filled(Number(syntax.value ?? Number.NaN));
}

/** float64 [rows, 1] */
export function writeExpression(scope: StepScope, text: string): Value {
  return write(scope, parseExpression(text));
}
