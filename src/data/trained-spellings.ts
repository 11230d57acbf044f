import { countValues } from "./coded-columns.js";
import { gather, type Mergeable, mergingSet, together } from "./passes.js";
import type { Schema } from "./schema/field.js";
import type { Tables, TypedBatch } from "./steps.js";
import { textColumn } from "./table.js";

/** A column with more categories than this is not respelt, which keeps the model small. */
const MOST_SPELLINGS = 10_000;

/**
 * Notes how the training rows spell the categories of the `used` columns, so that OSLO in a later
 * file is Oslo to every step.
 */
export async function withTrainedSpellings(
  schema: Schema,
  used: readonly string[],
  tables: Tables,
): Promise<Schema> {
  const usedNames = new Set(used);
  const fields = schema.filter(({ name, type, states, caseSensitive }) => {
    return (
      usedNames.has(name) &&
      type === "categorical" &&
      states === undefined &&
      caseSensitive !== true
    );
  });
  const found = new Map(fields.map(({ name, spellings }) => [name, new Set(spellings)]));
  if (found.size > 0) {
    await gather(tables, together(Array.from(found, ([name, set]) => collectInto(set, name))));
  }
  return schema.map((field) => {
    const spellings = found.get(field.name);
    const isKept = spellings !== undefined && spellings.size <= MOST_SPELLINGS;
    return isKept ? { ...field, spellings: [...spellings].sort() } : field;
  });
}

function collectInto(spellings: Set<string>, column: string): Mergeable<TypedBatch> {
  return {
    ...mergingSet(spellings, MOST_SPELLINGS),
    add({ table }) {
      countValues(textColumn(table, column), (value) => {
        if (value !== null && spellings.size <= MOST_SPELLINGS) {
          spellings.add(value);
        }
      });
    },
  };
}
