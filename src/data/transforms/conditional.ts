import * as z from "zod";
import type { ConfigPath } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import type { Expression } from "../expressions/index.js";
import { expressions, loadExpressions } from "../expressions/lazy.js";
import { expressionOption } from "../expressions/option.js";
import { fillColumn } from "../expressions/term.js";
import { writeConstant, writeName } from "../expressions/write.js";
import { fieldNamed, isText, type Schema } from "../schema/field.js";
import type { Column, Table } from "../table.js";
import { columnsRead, sourcesBehind, withField } from "./computed.js";
import { type DerivedField, defineStatelessTransform, type StepContext } from "./transform.js";

const choice = {
  column: z.string().describe("The column to change."),
  where: expressionOption.describe("The condition. It does not hold where it is missing."),
};

/** One side of the choice. */
interface Branch {
  readonly text: string;
  readonly path: ConfigPath;
  /** The texts that it can give, if they are known. */
  readonly states: readonly string[] | undefined;
}

/** A column's new values where the condition holds, and where it does not. */
interface Replacement {
  readonly column: string;
  readonly where: string;
  readonly branches: readonly [Branch, Branch];
}

function columnBranch(fields: Schema, name: string, key: string): Branch {
  return { text: writeName(name), path: [key], states: fieldNamed(fields, name).states };
}

function compileBranches({ column, branches }: Replacement, fields: Schema): Expression[] {
  return branches.map(({ text, path }) =>
    expressions().compileExpression(text, fields, path, column),
  );
}

function schemaAfter(replacement: Replacement, fields: readonly DerivedField[]): DerivedField[] {
  const { column: name, where, branches } = replacement;
  const condition = expressions().compileCondition(where, fields, ["where"]);
  const values = compileBranches(replacement, fields);
  const before = fieldNamed(fields, name);
  const types = values.map(({ type }) => type);
  const widened = before.type === "boolean" && types.includes("long") ? "integer" : before.type;
  const used = [condition, ...values].flatMap(({ columns }) => columns);
  const isClosed = before.states && branches.every(({ states }) => states !== undefined);
  const states = [before, ...branches].flatMap((part) => part.states ?? []);
  return withField(fields, {
    name,
    type: types.includes("double") ? "double" : widened,
    sources: sourcesBehind(fields, used),
    ...(isClosed && { states: [...new Set(states)] }),
    ...(before.zone !== undefined && { zone: before.zone }),
    ...(before.inferred && { inferred: true }),
  });
}

function replaced(replacement: Replacement, table: Table, context: StepContext): [string, Column] {
  const { fields, rowCount } = context;
  const holds = expressions().compileCondition(replacement.where, fields).evaluate(table, rowCount);
  const columns = compileBranches(replacement, fields).map((one) => one.evaluate(table, rowCount));
  const [met, unmet] = [itemAt(columns, 0), itemAt(columns, 1)];
  const kind = met instanceof Float64Array ? "number" : "text";
  const values = fillColumn(kind, rowCount, (row) => (holds[row] === 1 ? met : unmet)[row]);
  return [replacement.column, values];
}

const constant = z.union([z.number(), z.string(), z.boolean(), z.null()]);

const replaceOptions = z.strictObject({
  ...choice,
  value: constant.describe("The new value. null is missing, and a time is written in ISO 8601."),
  otherwise: constant
    .optional()
    .describe("The value of all other rows. They keep theirs if absent."),
});

function byConstants(options: z.infer<typeof replaceOptions>, fields: Schema): Replacement {
  const { column, where, value, otherwise } = options;
  const isTextual = isText(fieldNamed(fields, column).type);
  const branch = (given: z.infer<typeof constant>, key: string): Branch => {
    const isMissing = given === null || given === "";
    const typed = isTextual ? String(given) : given;
    const text = writeConstant(isMissing ? null : typed);
    return { text, path: [key], states: isMissing ? [] : [String(given)] };
  };
  const rest =
    otherwise === undefined
      ? columnBranch(fields, column, "column")
      : branch(otherwise, "otherwise");
  return { column, where, branches: [branch(value, "value"), rest] };
}

export const replaceWhere = defineStatelessTransform({
  name: "replaceWhere",
  description:
    "Sets a column to a value where a condition holds, and optionally to another elsewhere.",
  options: replaceOptions,

  load: loadExpressions,
  columns: ({ column, where }, known) => [column, ...columnsRead(where, "where", known)],
  schema: (fields, options) => schemaAfter(byConstants(options, fields), fields),
  apply: (table, options, _state, context) => [
    replaced(byConstants(options, context.fields), table, context),
  ],
});

const copyOptions = z.strictObject({
  ...choice,
  from: z.string().describe("The column that gives the new value."),
});

function byColumn(
  { column, where, from }: z.infer<typeof copyOptions>,
  fields: Schema,
): Replacement {
  const kept = columnBranch(fields, column, "column");
  return { column, where, branches: [columnBranch(fields, from, "from"), kept] };
}

export const copyWhere = defineStatelessTransform({
  name: "copyWhere",
  description: "Takes a column's value from another column where a condition holds.",
  options: copyOptions,

  load: loadExpressions,
  columns: ({ column, from, where }, known) => [
    column,
    from,
    ...columnsRead(where, "where", known),
  ],
  schema: (fields, options) => schemaAfter(byColumn(options, fields), fields),
  apply: (table, options, _state, context) => [
    replaced(byColumn(options, context.fields), table, context),
  ],
});
