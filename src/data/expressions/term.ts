// A checked part of an expression, and the checks that operators and functions share.

import { quote } from "../../support/errors.js";
import { suggestName } from "../../support/suggest.js";
import type { Column, Table } from "../table.js";
import { ExpressionFault } from "./fault.js";
import type { Constant } from "./parse.js";

/** `null` is the type of the constant of that name, which fits any other. */
export type Kind = "number" | "boolean" | "text" | "time" | "list" | "null";

export interface Rows {
  readonly table: Table;
  readonly count: number;
  /** Told of each row for which an operation on present values has no result, such as 1 / 0. */
  readonly onUndefined?: ((row: number) => void) | undefined;
}

export interface Shape {
  readonly kind: Kind;
  readonly isWhole?: boolean | undefined;
  /** Of a time: where its calendar applies. */
  readonly zone?: string | undefined;
}

export interface Term extends Shape {
  readonly position: number;
  readonly constant?: Constant;
  readonly items?: readonly Term[];
  evaluate(rows: Rows): Column;
}

export type Value = number | string;

export interface Operation {
  /** The fewest and the most operands. */
  readonly arity: readonly [number, number];
  build(...operands: Term[]): Omit<Term, "position">;
}

export const NUMBER: Shape = { kind: "number" };
export const WHOLE: Shape = { kind: "number", isWhole: true };
export const BOOLEAN: Shape = { kind: "boolean" };
export const TEXT: Shape = { kind: "text" };

const DESCRIPTIONS: Record<Kind, string> = {
  number: "a number",
  boolean: "true or false",
  text: "text",
  time: "a time",
  list: "a list",
  null: "null",
};

const CONVERSIONS: Partial<Record<Kind, string>> = {
  number: "Convert it with toNumber(…). To join texts, use concat(a, b).",
  boolean: "Compare it with something, as in x > 0.",
  text: "Convert it with toText(…), or put a constant in quotes.",
  time: "Convert it with toTime(…), or declare the column a time in the schema.",
  list: "Write a list of constants, as in x in [1, 2].",
};

export function isAbsent(value: Value | null | undefined): value is null | undefined {
  return value === null || value === undefined || Number.isNaN(value);
}

/** Booleans count as the numbers 0 and 1. */
export function expectKind(term: Term, kind: Kind): Term {
  const isNull = term.kind === "null" && kind !== "list";
  if (term.kind === kind || isNull || (kind === "number" && term.kind === "boolean")) {
    return term;
  }
  const message = `expected ${DESCRIPTIONS[kind]}, found ${DESCRIPTIONS[term.kind]}`;
  throw new ExpressionFault(term.position, message, CONVERSIONS[kind] ?? "", "expression-type");
}

export function expectSingle(term: Term): Term {
  if (term.kind === "list") {
    throw new ExpressionFault(term.position, "a list can only follow in", "Write x in [1, 2].");
  }
  return term;
}

export function constantText(term: Term): string {
  if (typeof term.constant !== "string") {
    const hint = "This cannot change from row to row: write it in quotes.";
    throw new ExpressionFault(term.position, "expected constant text", hint, "expression-type");
  }
  return term.constant;
}

export function constantChoice<Name extends string>(term: Term, names: readonly Name[]): Name {
  const text = constantText(term);
  const name = names.find((candidate) => candidate === text);
  if (name === undefined) {
    const message = `${quote(text)} is not one of the choices`;
    throw new ExpressionFault(term.position, message, suggestName(text, names));
  }
  return name;
}

export function areWhole(terms: readonly Term[]): boolean {
  return terms.every(({ kind, isWhole }) => isWhole === true || kind !== "number");
}

/** Empty text, and a number that is not finite, are missing. */
export function fillColumn(
  kind: Kind,
  count: number,
  valueAt: (row: number) => Value | boolean | null | undefined,
): Column {
  if (kind === "text") {
    return Array.from({ length: count }, (_, row) => {
      const value = valueAt(row);
      return typeof value === "string" && value !== "" ? value : null;
    });
  }
  const numbers = new Float64Array(count);
  for (let row = 0; row < count; row++) {
    const value = Number(valueAt(row) ?? Number.NaN);
    // Adding 0 turns -0, which would be written with its sign, into 0.
    numbers[row] = Number.isFinite(value) ? value + 0 : Number.NaN;
  }
  return numbers;
}

export function constantTerm(shape: Shape, constant: Constant, position: number): Term {
  const evaluate = ({ count }: Rows): Column => fillColumn(shape.kind, count, () => constant);
  return { ...shape, position, constant, evaluate };
}

/** An operation whose result is missing wherever an operand is. */
export function strict<Values extends Value[]>(
  shape: Shape,
  operands: readonly Term[],
  compute: (...values: Values) => Value | boolean | null,
): Omit<Term, "position"> {
  const evaluate = (rows: Rows): Column => {
    const columns = operands.map((operand) => operand.evaluate(rows));
    const values: Value[] = [];
    return fillColumn(shape.kind, rows.count, (row) => {
      for (let index = 0; index < columns.length; index++) {
        const value = columns[index]?.[row];
        if (isAbsent(value)) {
          return null;
        }
        values[index] = value;
      }
      const result = compute(...(values as Values));
      if (typeof result === "number" && !Number.isFinite(result)) {
        rows.onUndefined?.(row);
      }
      return result;
    });
  };
  return { ...shape, evaluate };
}

/** An operation that decides for itself what a missing operand means. */
export function lenient(
  shape: Shape,
  operands: readonly Term[],
  compute: (...values: (Value | null)[]) => Value | boolean | null | undefined,
): Omit<Term, "position"> {
  const evaluate = (rows: Rows): Column => {
    const columns = operands.map((operand) => operand.evaluate(rows));
    return fillColumn(shape.kind, rows.count, (row) =>
      compute(...columns.map((column) => (isAbsent(column[row]) ? null : column[row]))),
    );
  };
  return { ...shape, evaluate };
}
