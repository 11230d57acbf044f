import { ConfigError, quote } from "../../support/errors.js";
import { valueAt } from "../../support/lists.js";
import type { DataLog } from "../log.js";
import type { Column } from "../table.js";
import { fieldsNamed } from "./fields.js";
import type { DerivedField, Summary } from "./transform.js";

export interface ColumnSummary<Learned> {
  add(values: Column): void;
  finish(log: DataLog): Learned;
}

/** Learns from each of the named columns on its own. The state lists them in order. */
export function learnEach<Learned>(
  fields: readonly DerivedField[],
  names: readonly string[],
  begin: (field: DerivedField) => ColumnSummary<Learned>,
): Summary<(Learned & { name: string })[]> {
  const summaries = fieldsNamed(fields, names).map((field) => [field.name, begin(field)] as const);
  return {
    add(table) {
      for (const [name, summary] of summaries) {
        summary.add(valueAt(table, name));
      }
    },
    finish: (log) => summaries.map(([name, summary]) => ({ name, ...summary.finish(log) })),
  };
}

/** Finds what was learned of a column. */
export function learnedOf<Learned extends { name: string }>(
  state: readonly Learned[],
): (name: string) => Learned {
  const byName = new Map(state.map((learned) => [learned.name, learned]));
  return (name) => valueAt(byName, name);
}

export function nothingToLearn(column: string, wanted: string): ConfigError {
  return new ConfigError({
    code: "empty-column",
    path: ["columns"],
    message: `column ${quote(column)} has no value in any training row to take ${wanted} from`,
    hint: "Take it out of this step.",
  });
}
