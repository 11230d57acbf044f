import { ConfigError, quote } from "../../support/errors.js";
import { valueAt } from "../../support/lists.js";
import type { DataLog } from "../log.js";
import { type Mergeable, type Merging, mergingOf } from "../passes.js";
import type { Column } from "../table.js";
import { fieldsNamed } from "./fields.js";
import type { DerivedField, MergeableSummary } from "./transform.js";

export interface ColumnSummary<Learned> extends Mergeable<Column> {
  finish(log: DataLog): Learned;
}

interface Statistic<Values> extends Merging {
  addAll(values: Values): void;
}

/** Learns from one statistic of a column, whose type the step has checked. */
export function learnFrom<Values extends Column, Learned>(
  statistic: Statistic<Values>,
  finish: (log: DataLog) => Learned,
): ColumnSummary<Learned> {
  return { ...mergingOf([statistic]), add: (values) => statistic.addAll(values as Values), finish };
}

/** Learns from each of the named columns on its own. The state lists them in order. */
export function learnEach<Learned>(
  fields: readonly DerivedField[],
  names: readonly string[],
  begin: (field: DerivedField) => ColumnSummary<Learned>,
): MergeableSummary<(Learned & { name: string })[]> {
  const summaries = fieldsNamed(fields, names).map((field) => [field.name, begin(field)] as const);
  return {
    ...mergingOf(summaries.map(([, summary]) => summary)),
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
