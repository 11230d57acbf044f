import type * as z from "zod";
import { textColumn } from "../table.js";
import { changeFields, retyped, TEXT_TYPES } from "./fields.js";
import { type DerivedField, defineStatelessTransform, type Transform } from "./transform.js";

type Edit = (text: string) => string;

/** Declared states are edited as the values are. */
export function editedField(field: DerivedField, edit: Edit): DerivedField {
  const states = [...new Set(field.states?.map(edit))].filter((state) => state !== "");
  return retyped(field, field.type, states.length > 0 ? states : undefined);
}

/** Text that ends up empty is missing, as an empty cell is. */
export function editedTexts(texts: readonly (string | null)[], edit: Edit): (string | null)[] {
  return texts.map((text) => (text === null ? null : edit(text) || null));
}

/** A transform that rewrites each text of some columns in place. */
export function defineTextEdit<Options extends string[] | { columns: string[] }>(definition: {
  name: string;
  description: string;
  options: () => z.ZodType<Options>;
  editor(options: NoInfer<Options>): Edit;
}): Transform<Options, null> {
  const { editor, ...described } = definition;
  const columns = (options: Options): string[] =>
    Array.isArray(options) ? options : options.columns;
  return defineStatelessTransform<Options>({
    ...described,
    accepts: TEXT_TYPES,
    columns,
    schema(fields, options) {
      const edit = editor(options);
      return changeFields(fields, columns(options), (field) => editedField(field, edit));
    },
    apply(table, options) {
      const edit = editor(options);
      return columns(options).map((name) => [name, editedTexts(textColumn(table, name), edit)]);
    },
  });
}
