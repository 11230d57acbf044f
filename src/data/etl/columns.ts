// Only the columns that steps read are parsed. The others ride along as the file wrote them.

import { type ChosenStep, columnsReadBy } from "../steps.js";
import { type RawTable, rawColumn } from "../table.js";

/** Those of the source's columns whose values some step reads. */
export function columnsRead(steps: readonly ChosenStep[], names: readonly string[]): string[] {
  const read = new Set<string>();
  for (const [index, { entry, options }] of steps.entries()) {
    const named = columnsReadBy({ entry, options }, ["transforms", index, entry.name]);
    const discarded = new Set(entry.discarded?.(options, names));
    for (const name of named.filter((column) => !discarded.has(column))) {
      read.add(name);
    }
  }
  return names.filter((name) => read.has(name));
}

export function withColumns(batch: RawTable, names: readonly string[]): RawTable {
  return { ...batch, names, cells: names.map((name) => rawColumn(batch, name)) };
}
