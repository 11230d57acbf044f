// The columns that a model wants in rows that are handed to it in memory.

import { valueAt } from "../support/lists.js";
import type { Pipeline } from "./pipeline.js";
import { type ColumnType, type Field, isNumeric } from "./schema/field.js";
import { decimalOf } from "./schema/spellings.js";

const MOST_LISTED_VALUES = 200;
const EXAMPLE_DIGITS = 4;

export interface IntakeColumn {
  readonly name: string;
  /** A cell of the types `image`, `clip` and `array` is the content of a file. */
  readonly type: ColumnType | "text" | "image" | "clip" | "array";
  /** Rows may leave it out. */
  readonly optional?: boolean;
  /** Categories that training saw. */
  readonly values?: readonly string[] | undefined;
  /** A typical number. */
  readonly example?: number | undefined;
  /** In text, a point parts thousands. */
  readonly decimalComma?: boolean | undefined;
}

export interface Intake {
  readonly columns: readonly IntakeColumn[];
  /** Rows are the steps of series. Otherwise each row is an example, and has one prediction. */
  readonly rowsAreSteps: boolean;
}

export function holdsFiles({ type }: IntakeColumn): boolean {
  return type === "image" || type === "clip" || type === "array";
}

function intakeColumnOf(field: Field): IntakeColumn {
  const { name, type, states, spellings } = field;
  return {
    name,
    type,
    values: (states ?? spellings)?.slice(0, MOST_LISTED_VALUES),
    decimalComma: (isNumeric(type) && decimalOf(field) === ",") || undefined,
  };
}

/** The named columns of a table's pipeline. */
export function intakeColumns(pipeline: Pipeline, names: readonly string[]): IntakeColumn[] {
  const { schema, inputs } = pipeline.toJSON();
  const features = inputs.flatMap((input) => (input.encoding === "values" ? input.features : []));
  const fills = new Map(features.map(({ name, fill }) => [name, fill]));
  const fields = new Map(schema.map((field) => [field.name, field]));
  return [...new Set(names)].map((name) => {
    const field = valueAt(fields, name);
    return { ...intakeColumnOf(field), example: exampleOf(field, fills.get(name)) };
  });
}

function exampleOf({ type }: Field, fill: number | undefined): number | undefined {
  if (fill === undefined || !isNumeric(type)) {
    return undefined;
  }
  return type === "double" ? Number(fill.toPrecision(EXAMPLE_DIGITS)) : Math.round(fill);
}

/** The same intake, with another type for one column. */
export function withColumnType(intake: Intake, name: string, type: IntakeColumn["type"]): Intake {
  const columns = intake.columns.map((one) => (one.name === name ? { name, type } : one));
  return { ...intake, columns };
}
