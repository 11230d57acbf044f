import { ConfigError, quote } from "../../support/errors.js";
import { suggestName } from "../../support/suggest.js";
import { isNumeric, type SchemaOptions } from "../schema/field.js";
import { namesOf, type PreparedField } from "./step.js";

/**
 * The schema for whoever reads the prepared rows. A column that is left out is inferred anew, from
 * the rows that remain. `read` holds the names in the sources.
 */
export function finalSchema(
  fields: readonly PreparedField[],
  schema: SchemaOptions,
  read: ReadonlySet<string>,
): SchemaOptions {
  const declared = new Map(Object.entries(schema));
  for (const name of declared.keys()) {
    if (!read.has(name) && !fields.some((field) => field.name === name)) {
      throw new ConfigError({
        code: "unknown-column",
        path: ["schema", name],
        message: `neither the data nor the prepared rows have a column named ${quote(name)}`,
        hint: suggestName(name, [...new Set([...read, ...namesOf(fields)])]),
      });
    }
  }
  const hasMarks = fields.some(
    ({ decimal, thousands }) => decimal === "," || thousands !== undefined,
  );
  const entries = fields.flatMap((field) => {
    const given = read.has(field.name) ? undefined : declared.get(field.name);
    const options = given ?? fixedOptions(field, hasMarks);
    return options === undefined ? [] : [[field.name, options]];
  });
  return Object.fromEntries(entries);
}

function fixedOptions(field: PreparedField, hasMarks: boolean): SchemaOptions[string] | undefined {
  const { copyOf: _copyOf, changedAt: _changedAt, ...own } = field;
  const { name: _name, inferred: _inferred, computed, declared, ...options } = own;
  // The cells that settled the marks, or day against month, may be among those dropped.
  if (isNumeric(field.type) && hasMarks) {
    const decimal = field.decimal ?? (field.thousands === "." ? "," : ".");
    return { ...options, decimal, type: field.inferred ? "double" : field.type };
  }
  return computed || declared || field.type === "time" ? options : undefined;
}
