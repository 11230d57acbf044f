// Syntax tree to terms: names are looked up, and types checked.

import { quote } from "../../support/errors.js";
import { valueAt } from "../../support/lists.js";
import { suggestName } from "../../support/suggest.js";
import { type Field, isText, type Schema } from "../schema/field.js";
import { ExpressionFault } from "./fault.js";
import { LOGIC_OPERATORS, MISSING_FUNCTIONS } from "./logic.js";
import { MATHS_FUNCTIONS, MATHS_OPERATORS } from "./maths.js";
import type { Syntax } from "./parse.js";
import { BOOLEAN, constantTerm, type Operation, type Shape, TEXT, type Term } from "./term.js";
import { TEXT_FUNCTIONS, TEXT_OPERATORS } from "./text.js";
import { TIME_FUNCTIONS } from "./times.js";

const FUNCTIONS = {
  ...MATHS_FUNCTIONS,
  ...MISSING_FUNCTIONS,
  ...TEXT_FUNCTIONS,
  ...TIME_FUNCTIONS,
};

const OPERATIONS = new Map(
  Object.entries({ ...FUNCTIONS, ...LOGIC_OPERATORS, ...MATHS_OPERATORS, ...TEXT_OPERATORS }),
);

const OPERATOR_CURES: Readonly<Record<string, string>> = {
  "**": "Write pow(a, b).",
  "^": "Write pow(a, b).",
  "=": "Write ==.",
  "===": "Write ==.",
  "!==": "Write !=.",
  "&": "Write and.",
  "|": "Write or.",
  "??": "Write coalesce(a, b).",
};

type SyntaxOf<Kind> = Extract<Syntax, { kind: Kind }>;

export function columnsOf(syntax: Syntax): string[] {
  switch (syntax.kind) {
    case "constant":
      return [];
    case "column":
      return [syntax.name];
    case "list":
      return syntax.items.flatMap(columnsOf);
    case "call":
      return syntax.operands.flatMap(columnsOf);
  }
}

export function checkSyntax(syntax: Syntax, fields: Schema): Term {
  const { position } = syntax;
  switch (syntax.kind) {
    case "constant":
      return constantTerm(shapeOfConstant(syntax), syntax.value, position);
    case "column":
      return columnTerm(syntax, fields);
    case "list": {
      const items = syntax.items.map((item) => checkSyntax(item, fields));
      return { ...constantTerm({ kind: "list" }, null, position), items };
    }
    case "call": {
      const operation = operationOf(syntax);
      const operands = syntax.operands.map((operand) => checkSyntax(operand, fields));
      return { ...operation.build(...operands), position };
    }
  }
}

function shapeOfConstant({ value, isWhole, position }: SyntaxOf<"constant">): Shape {
  if (typeof value !== "number") {
    const shape = typeof value === "string" ? TEXT : BOOLEAN;
    return value === null ? { kind: "null" } : shape;
  }
  if (isWhole ? !Number.isSafeInteger(value) : !Number.isFinite(value)) {
    const hint = "Compare a long identifier as text, in quotes. Write a large quantity as 1e20.";
    throw new ExpressionFault(position, "the number is too large to be exact", hint);
  }
  return { kind: "number", isWhole };
}

function shapeOfField({ type, zone }: Field): Shape {
  if (type === "time" || type === "boolean") {
    return { kind: type, zone };
  }
  return isText(type) ? TEXT : { kind: "number", isWhole: type !== "double" };
}

function columnTerm({ name, position }: SyntaxOf<"column">, fields: Schema): Term {
  const field = fields.find((candidate) => candidate.name === name);
  if (field === undefined) {
    const names = fields.map((candidate) => candidate.name);
    const message = `no column named ${quote(name)} at this step`;
    throw new ExpressionFault(position, message, suggestName(name, names), "unknown-column");
  }
  return { ...shapeOfField(field), position, evaluate: ({ table }) => valueAt(table, name) };
}

function operationOf({ name, operands, position }: SyntaxOf<"call">): Operation {
  const operation = OPERATIONS.get(name);
  if (operation === undefined && /^[^\p{L}_$]/u.test(name)) {
    const hint = OPERATOR_CURES[name] ?? "Use + - * / %, a comparison, in, matches, and, or, not.";
    throw new ExpressionFault(position, `unknown operator ${quote(name)}`, hint);
  }
  if (operation === undefined) {
    const hint = suggestName(name, Object.keys(FUNCTIONS));
    throw new ExpressionFault(position, `unknown function ${quote(name)}`, hint);
  }
  const [fewest, most] = operation.arity;
  if (operands.length < fewest || operands.length > most) {
    const range = Number.isFinite(most) ? `${fewest} to ${most}` : `${fewest} or more`;
    const wanted = fewest === most ? String(fewest) : range;
    const message = `${name} was given ${operands.length} of ${wanted} arguments`;
    throw new ExpressionFault(position, message, `Give it ${wanted}.`);
  }
  return operation;
}
