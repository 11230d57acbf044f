import * as z from "zod";
import { ConfigError, quote } from "../../support/errors.js";
import { suggestName } from "../../support/suggest.js";
import type { Expression } from "../expressions/index.js";
import { expressions, loadExpressions } from "../expressions/lazy.js";
import { expressionOption } from "../expressions/option.js";
import { isAbsent } from "../expressions/term.js";
import { counted } from "../log.js";
import { type ColumnType, isNumeric, isText } from "../schema/field.js";
import type { Column } from "../table.js";
import { columnsRead, sourcesBehind, withField } from "./computed.js";
import { defineStatelessTransform, type StepContext } from "./transform.js";

const options = () =>
  z.strictObject({
    name: z
      .string()
      .min(1)
      .describe("The column to add at the end, or to replace where it stands."),
    expression: expressionOption.describe("Its value, such as Balance / max(Age, 1)."),
    type: z
      .enum(["integer", "long", "double", "string", "categorical"])
      .optional()
      .describe("Another type of number or of text than the expression's own."),
    states: z
      .array(z.string())
      .min(1)
      .optional()
      .describe("The only values of a categorical result, in the order in which they are encoded."),
  });

type Options = z.infer<ReturnType<typeof options>>;

function typeOf(expression: Expression, { type, states }: Options): ColumnType {
  const own = expression.type;
  const chosen = type ?? own;
  const fits = isText(chosen) ? isText(own) : chosen === own || isNumeric(own) || own === "boolean";
  if (!fits) {
    throw new ConfigError({
      code: "expression-type",
      path: ["type"],
      message: `the expression is ${own}, which cannot be ${chosen}`,
      hint: "Convert it with toNumber(…) or toText(…), or remove the type.",
    });
  }
  if (states !== undefined && chosen !== "categorical") {
    throw new ConfigError({
      code: "expression-type",
      path: ["states"],
      message: `only a categorical column has states, and this one is ${chosen}`,
      hint: "Remove the states, or convert the result with toText(…).",
    });
  }
  return chosen;
}

/** Rejects the rows whose value is not what the options promise. */
function conforming(values: Column, { name, type, states }: Options, context: StepContext): Column {
  if (values instanceof Float64Array) {
    const mustBeWhole = type === "integer" || type === "long";
    return values.map((value, row) => {
      if (!mustBeWhole || Number.isNaN(value) || Number.isSafeInteger(value)) {
        return value;
      }
      context.reject(row, {
        code: "not-an-integer",
        message: `${quote(name)} would be ${value}, which is no exact whole number`,
        hint: "Use round(…) in the expression, or the type double.",
      });
      return Number.NaN;
    });
  }
  const allowed = new Set(states);
  return values.map((value, row) => {
    if (states === undefined || value === null || allowed.has(value)) {
      return value;
    }
    const message = `${quote(name)} would be ${quote(value)}, which is not one of its states`;
    context.reject(row, { code: "unknown-state", message, hint: suggestName(value, states) });
    return null;
  });
}

export const derive = defineStatelessTransform({
  name: "derive",
  description: "Computes a column from an expression.",
  options,

  load: loadExpressions,
  columns: ({ expression }, known) => columnsRead(expression, "expression", known),

  schema(fields, given) {
    const expression = expressions().compileExpression(given.expression, fields, ["expression"]);
    const type = typeOf(expression, given);
    return withField(fields, {
      name: given.name,
      type,
      sources: sourcesBehind(fields, expression.columns),
      ...(given.states && { states: given.states }),
      ...(type === "time" && { zone: expression.zone }),
      // An operand that merely held whole numbers in training may hold fractions later.
      ...(type === "long" && given.type === undefined && { inferred: true }),
    });
  },

  *apply(table, given, _state, context) {
    const { name } = given;
    const expression = expressions().compileExpression(given.expression, context.fields);
    const undefinedRows = new Set<number>();
    const values = expression.evaluate(table, context.rowCount, (row) => undefinedRows.add(row));
    const lost = [...undefinedRows].filter((row) => isAbsent(values[row]));
    context.log.tally("undefined-result", name, lost.length, (count) => {
      const cause = "the expression has no result there, as for 1 / 0 or text that is no number";
      return `${quote(name)} is missing in ${counted(count, "row")}: ${cause}`;
    });
    yield [name, conforming(values, given, context)];
  },
});
