import type { Schema } from "./schema/field.js";

type Columns = readonly { readonly name: string; readonly type: string }[];

/** What one step of the ETL does to the schema. */
export interface Stage {
  readonly step: string;
  readonly before: Columns;
  /** After the step. */
  readonly columns: Columns;
}

export function describeStage(step: string, before: Schema, after: Schema): Stage {
  const outline = (fields: Schema): Columns => fields.map(({ name, type }) => ({ name, type }));
  return { step, before: outline(before), columns: outline(after) };
}
