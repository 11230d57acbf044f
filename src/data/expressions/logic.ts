// Comparisons, sets, logic and choice.

import { quote } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import type { Column } from "../table.js";
import { DEFAULT_ZONE, readTime } from "./calendar.js";
import { ExpressionFault } from "./fault.js";
import {
  areWhole,
  BOOLEAN,
  constantTerm,
  expectKind,
  expectSingle,
  fillColumn,
  lenient,
  type Operation,
  type Rows,
  type Shape,
  strict,
  type Term,
  type Value,
} from "./term.js";

/** Constant text beside a time is a time, in the other's zone. */
function asTimeIn(zone: string | undefined, term: Term): Term {
  if (typeof term.constant !== "string") {
    return term;
  }
  const time = readTime(term.constant, undefined, zone ?? DEFAULT_ZONE);
  if (Number.isNaN(time)) {
    const hint = 'Write it as "2024-01-31" or "2024-01-31T08:30:00".';
    throw new ExpressionFault(term.position, `${quote(term.constant)} is not a time`, hint);
  }
  return constantTerm({ kind: "time", zone }, time, term.position);
}

/** Brings terms to one type, or refuses them. */
export function unify(given: readonly Term[]): { shape: Shape; terms: Term[] } {
  const time = given.find(({ kind }) => kind === "time");
  const terms = given.map(expectSingle).map((term) => (time ? asTimeIn(time.zone, term) : term));
  const kinds = terms.map(({ kind }) => kind).filter((kind) => kind !== "null");
  const [first = "null"] = kinds;
  const kind = first === "boolean" && kinds.includes("number") ? "number" : first;
  return {
    shape: { kind, isWhole: areWhole(terms), zone: time?.zone },
    terms: terms.map((term) => expectKind(term, kind)),
  };
}

function refuseNull(terms: readonly Term[]): void {
  const found = terms.find(({ kind, constant }) => kind === "null" || constant === "");
  if (found !== undefined) {
    const message = "a comparison with a missing value is never true or false";
    throw new ExpressionFault(found.position, message, "Use isMissing(…).");
  }
}

function comparison(holds: (left: Value, right: Value) => boolean): Operation {
  return {
    arity: [2, 2],
    build(...operands) {
      refuseNull(operands);
      return strict(BOOLEAN, unify(operands).terms, holds);
    },
  };
}

function membership(isWanted: boolean): Operation {
  return {
    arity: [2, 2],
    build(subject: Term, list: Term) {
      const items = expectKind(list, "list").items ?? [];
      refuseNull(items);
      const [, ...members] = unify([subject, ...items]).terms;
      const values = new Set(members.map(memberValue));
      return strict(BOOLEAN, [subject], (value: Value) => values.has(value) === isWanted);
    },
  };
}

function memberValue({ constant, position }: Term): Value {
  if (constant === undefined) {
    const hint = "To compare with columns, write x == a or x == b.";
    throw new ExpressionFault(position, "a list holds only constants", hint);
  }
  return typeof constant === "string" ? constant : Number(constant);
}

/** `decisive` settles the result even when the other side is missing. */
function connective(decisive: 0 | 1): Operation {
  return {
    arity: [2, 2],
    build(...operands) {
      const sides = operands.map((operand) => expectKind(operand, "boolean"));
      return lenient(BOOLEAN, sides, (left, right) => {
        if (left === decisive || right === decisive) {
          return decisive;
        }
        return left === null ? null : right;
      });
    },
  };
}

const choice: Operation = {
  arity: [3, 3],
  build(test: Term, ...branches) {
    expectKind(test, "boolean");
    const { shape, terms } = unify(branches);
    const evaluate = (rows: Rows): Column => {
      const tests = test.evaluate(rows);
      const [whenTrue, whenFalse] = [1, 0].map((outcome, index) => {
        // A branch may be undefined in the rows that it is not chosen for.
        const onUndefined = (row: number): void => {
          if (tests[row] === outcome) {
            rows.onUndefined?.(row);
          }
        };
        return itemAt(terms, index).evaluate({ ...rows, onUndefined });
      });
      return fillColumn(shape.kind, rows.count, (row) =>
        Number.isNaN(tests[row]) ? null : (tests[row] === 1 ? whenTrue : whenFalse)?.[row],
      );
    };
    return { ...shape, evaluate };
  },
};

export const LOGIC_OPERATORS: Record<string, Operation> = {
  "==": comparison((left, right) => left === right),
  "!=": comparison((left, right) => left !== right),
  "<": comparison((left, right) => left < right),
  "<=": comparison((left, right) => left <= right),
  ">": comparison((left, right) => left > right),
  ">=": comparison((left, right) => left >= right),
  in: membership(true),
  "not in": membership(false),
  and: connective(0),
  or: connective(1),
  not: {
    arity: [1, 1],
    build: (operand: Term) =>
      strict(BOOLEAN, [expectKind(operand, "boolean")], (value: number) => value === 0),
  },
  "?:": choice,
};

export const MISSING_FUNCTIONS: Record<string, Operation> = {
  isMissing: {
    arity: [1, 1],
    build: (operand: Term) => lenient(BOOLEAN, [expectSingle(operand)], (value) => value === null),
  },
  isNaN: {
    arity: [1, 1],
    build: (operand: Term) =>
      lenient(BOOLEAN, [expectKind(operand, "number")], (value) => value === null),
  },
  coalesce: {
    arity: [2, Number.POSITIVE_INFINITY],
    build(...operands) {
      const { shape, terms } = unify(operands);
      return lenient(shape, terms, (...values) => values.find((value) => value !== null));
    },
  },
};
