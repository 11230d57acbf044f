// Text to syntax tree, through jsep.

import jsep from "jsep";
import { quote } from "../../support/errors.js";
import { ExpressionFault } from "./fault.js";

export type Constant = number | string | boolean | null;

/** Operators are calls, named by their sign or word. */
export type Syntax = { readonly position: number } & (
  | { readonly kind: "constant"; readonly value: Constant; readonly isWhole?: boolean }
  | { readonly kind: "column"; readonly name: string }
  | { readonly kind: "list"; readonly items: readonly Syntax[] }
  | { readonly kind: "call"; readonly name: string; readonly operands: readonly Syntax[] }
);

export const DEEPEST_NESTING = 256;

// jsep's own scale: 1 is ||, 2 is &&, 6 is == and 7 is <.
jsep.addBinaryOp("or", 1);
jsep.addBinaryOp("and", 2);
jsep.addBinaryOp("not", 3, true);
for (const operator of ["in", "not in", "matches", "="]) {
  jsep.addBinaryOp(operator, 7);
}

const SYNONYMS: Readonly<Record<string, string>> = { "&&": "and", "||": "or", "!": "not" };
const ESCAPES: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t" };
const NOT = /not(?![\w$\u0080-\uffff])(?!$)/y;

interface Scanner {
  index: number;
  readonly expr: string;
  readonly char: string;
  parse(): jsep.Expression;
  gobbleSpaces(): void;
  gobbleToken(): jsep.Expression;
  gobbleExpression(): jsep.Expression;
  gobbleStringLiteral(): jsep.Literal;
}

// jsep exports its class, but its typings leave it out.
const { Jsep } = jsep as unknown as { Jsep: new (text: string) => Scanner };

/** Adds positions, a limit on nesting, `quoted names` and a `not` that binds as loosely as SQL's. */
class Parser extends Jsep {
  private depth = 0;

  override gobbleExpression(): jsep.Expression {
    return this.nested(0.5, () => super.gobbleExpression());
  }

  override gobbleToken(): jsep.Expression {
    this.gobbleSpaces();
    const position = this.index;
    const token = this.nested(0.5, () => this.gobbleOwnToken() ?? super.gobbleToken());
    return token && { position, ...token };
  }

  /** Keeps the backslashes that jsep drops, so that "\d" is what a pattern needs. */
  override gobbleStringLiteral(): jsep.Literal {
    const literal = super.gobbleStringLiteral();
    const value = literal.raw
      .slice(1, -1)
      .replace(/\\([\\"'`nrt])/g, (_, letter: string) => ESCAPES[letter] ?? letter);
    return { ...literal, value };
  }

  private gobbleOwnToken(): jsep.Expression | undefined {
    NOT.lastIndex = this.index;
    if (NOT.test(this.expr)) {
      // Only binary operators have a precedence, so `not` gets an empty left side.
      return { type: "BeforeNot" };
    }
    if (this.char === "`") {
      return { type: "Identifier", name: this.gobbleStringLiteral().value, isQuoted: true };
    }
    return undefined;
  }

  /** A pair of brackets passes through here twice: as a token, then as an expression. */
  private nested(levels: number, gobble: () => jsep.Expression): jsep.Expression {
    this.depth += levels;
    refuseDepth(this.depth, this.index);
    const node = gobble();
    this.depth -= levels;
    return node;
  }
}

function refuseDepth(depth: number, position: number): void {
  if (depth > DEEPEST_NESTING) {
    const message = `it is nested more than ${DEEPEST_NESTING} levels deep`;
    throw new ExpressionFault(position, message, "Derive its parts in separate steps.");
  }
}

export function parseExpression(text: string): Syntax {
  try {
    return toSyntax(new Parser(text).parse(), 1);
  } catch (error) {
    if (error instanceof Error && "index" in error && "description" in error) {
      const message = String(error.description).replace(/^./, (first) => first.toLowerCase());
      const hint = "Check the brackets, quotes and operators there.";
      throw new ExpressionFault(Number(error.index), message, hint);
    }
    throw error;
  }
}

function positionOf(node: jsep.Expression): number {
  let first: jsep.Expression | undefined = node;
  while (first !== undefined && first.position === undefined) {
    first = (first.left ?? first.test) as jsep.Expression | undefined;
  }
  return Number(first?.position ?? 0);
}

const QUOTE_NAMES = "Put a column's name in backticks if it has spaces or signs: `Unit price`.";

function toSyntax(given: jsep.Expression, depth: number): Syntax {
  const node = given as jsep.CoreExpression;
  const position = positionOf(node);
  refuseDepth(depth, position);
  const convert = (operand: jsep.Expression | null): Syntax => {
    if (operand === null) {
      throw new ExpressionFault(position, "the list has a gap", "Remove the extra comma.");
    }
    return toSyntax(operand, depth + 1);
  };
  const call = (name: string, ...operands: jsep.Expression[]): Syntax => {
    return { kind: "call", position, name, operands: operands.map(convert) };
  };
  switch (node.type) {
    case "Literal": {
      const isWhole = /^\d+$/.test(node.raw);
      return { kind: "constant", position, value: node.value as Constant, isWhole };
    }
    case "Identifier":
      return { kind: "column", position, name: node.name };
    case "ArrayExpression":
      return { kind: "list", position, items: node.elements.map(convert) };
    case "ConditionalExpression":
      return call("?:", node.test, node.consequent, node.alternate);
    case "UnaryExpression":
      return node.operator === "-"
        ? negate(convert(node.argument), position)
        : call(SYNONYMS[node.operator] ?? node.operator, node.argument);
    case "BinaryExpression":
      if (node.operator === "not" && node.left.type === "BeforeNot") {
        return call("not", node.right);
      }
      return call(SYNONYMS[node.operator] ?? node.operator, node.left, node.right);
    case "CallExpression":
      if (node.callee.type !== "Identifier") {
        const hint = "Write a call as name(a, b).";
        throw new ExpressionFault(position, "only a function can be called", hint);
      }
      return call(String(node.callee.name), ...node.arguments);
    default:
      throw unsupported(node, position);
  }
}

function negate(operand: Syntax, position: number): Syntax {
  if (operand.kind === "constant" && typeof operand.value === "number") {
    return { ...operand, position, value: -operand.value };
  }
  return { kind: "call", position, name: "negate", operands: [operand] };
}

function unsupported(node: jsep.Expression, position: number): ExpressionFault {
  const parts = (node.body ?? node.expressions) as jsep.Expression[] | undefined;
  if (parts !== undefined) {
    const [, second] = parts;
    return second === undefined
      ? new ExpressionFault(position, "it is empty", "Write an expression, such as a + b.")
      : new ExpressionFault(positionOf(second), "expected an operator", QUOTE_NAMES);
  }
  if (node.type === "BeforeNot") {
    return new ExpressionFault(position, `misplaced ${quote("not")}`, "Write (not …) in brackets.");
  }
  return new ExpressionFault(position, "this is no plain name", QUOTE_NAMES);
}
