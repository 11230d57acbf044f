// The schema rules of transforms that compute one column from others.

import { expressions } from "../expressions/lazy.js";
import { fieldsNamed, sourcesOf } from "./fields.js";
import type { DerivedField } from "./transform.js";

/** The file's columns behind these columns. */
export function sourcesBehind(fields: readonly DerivedField[], names: readonly string[]): string[] {
  return sourcesOf(fieldsNamed(fields, names));
}

/** Given `known`, it leaves other names for the compiler, which reports them with their position. */
export function columnsRead(text: string, key: string, known?: readonly string[]): string[] {
  const named = expressions().columnsNamedIn(text, [key]);
  return named.filter((name) => known?.includes(name) ?? true);
}

/** In place of the field of that name, or else at the end. */
export function withField(fields: readonly DerivedField[], field: DerivedField): DerivedField[] {
  const position = fields.findIndex(({ name }) => name === field.name);
  return position < 0 ? [...fields, field] : fields.with(position, field);
}
