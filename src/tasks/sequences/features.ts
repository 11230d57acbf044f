// Which columns of the steps go on to the transforms, and with what declared types.

import type { SchemaOptions } from "../../data/schema/field.js";
import { type StoredSeriesSteps, schemaAfterSteps } from "../../data/sequences/index.js";
import { namedColumns } from "../table/named-columns.js";
import type { SeriesOptions } from "./options.js";
import { headerOf, type OrderedSeries, placingColumns } from "./tables.js";

interface Declarations {
  readonly schema: SchemaOptions | undefined;
  readonly steps: StoredSeriesSteps;
  /** The series before the steps. */
  readonly source: OrderedSeries;
}

/** The key and the order are features only where a transform or an input names them. */
export async function unaskedPlacing(
  series: OrderedSeries,
  { transforms, inputs }: Pick<SeriesOptions, "transforms" | "inputs">,
): Promise<string[]> {
  const asked = await namedColumns({ transforms, inputs });
  return placingColumns(series).filter((name) => !asked.includes(name));
}

/** A declared column that the source never had stays, to be refused. */
export function declaredSchema(
  names: readonly string[],
  { schema, steps, source }: Declarations,
): SchemaOptions {
  const known = [...headerOf(source).names, ...steps.computed];
  const isOwn = (name: string): boolean => names.includes(name) || !known.includes(name);
  return entriesWhere(schemaAfterSteps(steps, schema), isOwn);
}

export function entriesWhere<Value>(
  record: Readonly<Record<string, Value>> | undefined,
  isKept: (name: string) => boolean,
): Record<string, Value> {
  return Object.fromEntries(Object.entries(record ?? {}).filter(([name]) => isKept(name)));
}
