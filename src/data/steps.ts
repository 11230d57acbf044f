import { ConfigError, type ConfigPath, quote } from "../support/errors.js";
import { valueAt } from "../support/lists.js";
import { suggestName } from "../support/suggest.js";
import type { DataLog } from "./log.js";
import type { Schema } from "./schema/field.js";
import type { Table } from "./table.js";
import type { DerivedField, Transform } from "./transforms/transform.js";

/** A transform as a config chose it. */
export interface ChosenStep {
  readonly entry: Transform;
  readonly options: unknown;
}

/** A fitted transform, with the schema that it leads to. */
export interface Step extends ChosenStep {
  readonly state: unknown;
  readonly fields: readonly DerivedField[];
}

/** The columns that the first step sees: all but targets and weights, which must not leak in. */
export function inputFields(
  schema: Schema,
  withheld: readonly (string | undefined)[],
): DerivedField[] {
  const inputs = schema.filter(({ name }) => !withheld.includes(name));
  return inputs.map((field) => ({ ...field, sources: [field.name] }));
}

/** Refuses a step that names a column that is absent or of the wrong type. */
export function checkColumns(step: ChosenStep, fields: Schema, path: ConfigPath): void {
  const { entry, options } = step;
  const types = new Map(fields.map(({ name, type }) => [name, type]));
  for (const name of entry.columns(options)) {
    const type = types.get(name);
    const position = Array.isArray(options) ? [options.indexOf(name)] : [];
    if (type === undefined) {
      throw new ConfigError({
        code: "unknown-column",
        path: [...path, ...position],
        message: `${entry.name} names ${quote(name)}, but there is no such column at this step`,
        hint: suggestName(name, [...types.keys()]),
      });
    }
    if (entry.accepts?.includes(type) === false) {
      throw new ConfigError({
        code: "wrong-column-type",
        path: [...path, ...position],
        message: `${entry.name} takes ${entry.accepts.join(" or ")} columns, but ${quote(name)} is ${type}`,
        hint: `Declare the column ${entry.accepts[0]} in the schema, or take it out of this step.`,
      });
    }
  }
}

/** Joins a step to its state and works out the schema after it. */
export function planStep(
  step: ChosenStep,
  state: unknown,
  before: readonly DerivedField[],
  path: ConfigPath,
): Step {
  const fields = step.entry.schema(before, step.options, state);
  const names = new Set<string>();
  for (const { name } of fields) {
    if (names.has(name)) {
      throw new ConfigError({
        code: "duplicate-column",
        path,
        message: `${step.entry.name} would make a second column named ${quote(name)}`,
        hint: "Rename the file's column of that name, or remove it in an earlier step.",
      });
    }
    names.add(name);
  }
  return { ...step, state, fields };
}

export function applyStep(
  { entry, options, state, fields }: Step,
  table: Table,
  log: DataLog,
): Table {
  const columns = new Map([...table, ...entry.apply(table, options, state, log)]);
  return new Map(fields.map(({ name }) => [name, valueAt(columns, name)]));
}
