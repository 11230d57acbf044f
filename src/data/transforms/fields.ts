// What the schema rules of transforms share.

import { valueAt } from "../../support/lists.js";
import type { ColumnType } from "../schema/field.js";
import type { DerivedField } from "./transform.js";

export const TEXT_TYPES: readonly ColumnType[] = ["categorical", "string"];
export const NUMBER_TYPES: readonly ColumnType[] = ["double", "integer", "long", "boolean"];

/** The fields of these names, in the order of the names. */
export function fieldsNamed(
  fields: readonly DerivedField[],
  names: readonly string[],
): DerivedField[] {
  const byName = new Map(fields.map((field) => [field.name, field]));
  return names.map((name) => valueAt(byName, name));
}

/** Puts what `change` gives in the place of each named field. */
export function changeFields(
  fields: readonly DerivedField[],
  names: readonly string[],
  change: (field: DerivedField) => DerivedField | DerivedField[],
): DerivedField[] {
  const named = new Set(names);
  return fields.flatMap((field) => (named.has(field.name) ? change(field) : field));
}

/** Puts `merged` where the first of the named fields was, and drops those. */
export function mergeFields(
  fields: readonly DerivedField[],
  names: readonly string[],
  merged: readonly Omit<DerivedField, "sources">[],
): DerivedField[] {
  const sources = sourcesOf(fieldsNamed(fields, names));
  const first = fields.find(({ name }) => names.includes(name));
  return changeFields(fields, names, (field) =>
    field === first ? merged.map((one) => ({ ...one, sources })) : [],
  );
}

/** A column with new values, of which its old states, ranges and spellings say nothing. */
export function retyped(
  { name, sources }: DerivedField,
  type: ColumnType,
  states?: readonly string[],
): DerivedField {
  return states === undefined
    ? { name, type, sources }
    : { name, type, states: [...states], sources };
}

export function sourcesOf(fields: readonly DerivedField[]): string[] {
  return [...new Set(fields.flatMap(({ sources }) => sources))];
}

/** The narrowest type of number that holds these columns' values and these constants. */
export function commonNumberType(
  fields: readonly Pick<DerivedField, "type">[],
  constants: readonly number[] = [],
): ColumnType {
  const types = fields.map(({ type }) => type);
  if (types.includes("double") || !constants.every(Number.isSafeInteger)) {
    return "double";
  }
  const isLong = types.includes("long") || constants.some((value) => Math.abs(value) >= 2 ** 31);
  return isLong ? "long" : "integer";
}
