// The ETL's rows, as a writer takes them.

import { UserError } from "../../support/errors.js";
import { type Field, isText } from "../schema/field.js";
import { formatColumn } from "../schema/format.js";
import type { RawTable } from "../table.js";
import type { OutputColumn, OutputFormat, ValueType, WriterRequest } from "../writers/writer.js";
import type { EtlColumn, EtlRun } from "./etl.js";

/** Plain data. */
export type OutputLayout = Omit<WriterRequest, "output">;

export interface OutputPart {
  readonly rowCount: number;
  /** Text is spelt in the output's format already. */
  readonly content: readonly OutputColumn[] | string;
}

export function layoutOf(
  { fields }: EtlRun,
  format: OutputFormat,
  verbatim: boolean | undefined,
): OutputLayout {
  const types = fields.map((field) => valueTypeOf(field, format));
  return { format, names: fields.map(({ name }) => name), types, verbatim };
}

export function outputOf(
  run: EtlRun,
  batch: RawTable,
  format: OutputFormat,
): OutputPart & { readonly content: readonly OutputColumn[] } {
  const { rowCount, columns } = run.apply(batch);
  return { rowCount, content: columns.map((column) => toOutput(column, format)) };
}

/** Only Parquet has a type for times. */
function valueTypeOf({ type }: Field, format: OutputFormat): ValueType {
  if (isText(type) || (type === "time" && format !== "parquet")) {
    return "string";
  }
  if (type === "integer" || type === "long") {
    return "integer";
  }
  return type === "time" || type === "boolean" ? type : "double";
}

function toOutput({ field, values, isAsWritten }: EtlColumn, format: OutputFormat): OutputColumn {
  const type = valueTypeOf(field, format);
  if (!(values instanceof Float64Array) || type === "string") {
    return isAsWritten ? (values as readonly string[]) : formatColumn(values, field);
  }
  if (format === "parquet" && type === "integer") {
    refuseFractions(field, values);
  }
  return type === "time" ? values.map(Math.round) : values;
}

/** A column that merely held whole numbers so far may hold others later. */
function refuseFractions({ name }: Field, values: Float64Array): void {
  const stray = values.find((value) => !Number.isNaN(value) && !Number.isSafeInteger(value));
  if (stray !== undefined) {
    throw new UserError({
      code: "not-an-integer",
      at: { column: name },
      message: `${stray} does not fit a Parquet column of whole numbers`,
      hint: "Declare the column, or those that it is made from, double in the schema.",
    });
  }
}
