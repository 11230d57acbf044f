// Loads jsep. Code on the import path of `predict` reaches it through lazy.ts.

import { ConfigError, type ConfigPath, quote } from "../../support/errors.js";
import type { ColumnType, Schema } from "../schema/field.js";
import type { Column, Table } from "../table.js";
import { checkSyntax, columnsOf } from "./check.js";
import { ExpressionFault } from "./fault.js";
import { unify } from "./logic.js";
import { parseExpression } from "./parse.js";
import { expectKind, expectSingle, type Term } from "./term.js";

export { expressionOption } from "./option.js";

export interface Expression {
  readonly columns: string[];
  readonly type: ColumnType;
  /** Of a time. */
  readonly zone: string | undefined;
  /** `onUndefined` hears of the rows in which an operation had no result, such as 1 / 0. */
  evaluate(table: Table, rowCount: number, onUndefined?: (row: number) => void): Column;
}

export interface Condition {
  readonly columns: string[];
  /** 1 where the condition is true; 0 where it is false or missing. */
  evaluate(table: Table, rowCount: number): Uint8Array;
}

const CONTEXT_BEFORE = 20;

function reported<Result>(text: string, path: ConfigPath, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof ExpressionFault)) {
      throw error;
    }
    const { code, hint, position } = error;
    const isFarIn = position > 2 * CONTEXT_BEFORE;
    const shown = quote(isFarIn ? `…${text.slice(position - CONTEXT_BEFORE)}` : text);
    const message = `${error.message}, at character ${position + 1} of ${shown}`;
    throw new ConfigError({ code, message, hint, path });
  }
}

function typeOf({ kind, isWhole, position }: Term): ColumnType {
  switch (kind) {
    case "number":
      return isWhole === true ? "long" : "double";
    case "text":
      return "categorical";
    case "boolean":
    case "time":
      return kind;
    default:
      throw new ExpressionFault(position, "null alone has no type", "Write x > 0 ? x : null.");
  }
}

/** The columns that an expression names, each once. `path` is that of the text, for errors. */
export function columnsNamedIn(text: string, path: ConfigPath = []): string[] {
  return reported(text, path, () => [...new Set(columnsOf(parseExpression(text)))]);
}

/** With `like`, the result must fit beside that column's values, and has the type of both. */
export function compileExpression(
  text: string,
  fields: Schema,
  path: ConfigPath = [],
  like?: string,
): Expression {
  return reported(text, path, () => {
    let term = expectSingle(checkSyntax(parseExpression(text), fields));
    if (like !== undefined) {
      const column = checkSyntax({ kind: "column", name: like, position: 0 }, fields);
      const { shape, terms } = unify([column, term]);
      term = { ...term, ...terms[1], ...shape };
    }
    const { zone, evaluate } = term;
    return {
      columns: columnsNamedIn(text),
      type: typeOf(term),
      zone,
      evaluate: (table, count, onUndefined) => evaluate({ table, count, onUndefined }),
    };
  });
}

export function compileCondition(text: string, fields: Schema, path: ConfigPath = []): Condition {
  return reported(text, path, () => {
    const term = expectKind(checkSyntax(parseExpression(text), fields), "boolean");
    return {
      columns: columnsNamedIn(text),
      evaluate(table, count) {
        // A Uint8Array stores NaN as 0.
        return new Uint8Array(term.evaluate({ table, count }) as Float64Array);
      },
    };
  });
}
