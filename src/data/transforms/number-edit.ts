import type * as z from "zod";
import type { ColumnType } from "../schema/field.js";
import { numberColumn } from "../table.js";
import { calculate } from "./arithmetic.js";
import { changeFields, fieldsNamed, NUMBER_TYPES, retyped } from "./fields.js";
import { type DerivedField, defineStatelessTransform, type Transform } from "./transform.js";

/** A transform that recomputes each number of some columns in place. */
export function defineNumberEdit<Options extends { columns: string[] }>(definition: {
  name: string;
  description: string;
  options: () => z.ZodType<Options>;
  typeAfter(field: DerivedField, options: NoInfer<Options>): ColumnType;
  editor(options: NoInfer<Options>): (value: number) => number;
  /** The calculation as a message shows it. */
  describe(value: number, options: NoInfer<Options>): string;
}): Transform<Options, null> {
  const { typeAfter, editor, describe, ...described } = definition;
  return defineStatelessTransform<Options>({
    ...described,
    accepts: NUMBER_TYPES,
    columns: ({ columns }) => columns,
    schema: (fields, options) =>
      changeFields(fields, options.columns, (field) => retyped(field, typeAfter(field, options))),

    *apply(table, options, _state, { fields, reject }) {
      for (const field of fieldsNamed(fields, options.columns)) {
        const calculation = {
          column: field.name,
          type: typeAfter(field, options),
          compute: editor(options),
          describe: (value: number) => describe(value, options),
        };
        yield [field.name, calculate(numberColumn(table, field.name), calculation, reject)];
      }
    },
  });
}
