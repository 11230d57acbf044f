// DataVec's column metadata.

import * as z from "zod";
import type { ColumnType, SchemaOptions } from "../../data/schema/field.js";
import { timeZone, wholeMatch } from "./java-patterns.js";
import { javaObject, Refusal, readFields } from "./objects.js";

/** A column as DataVec's schema has it at some step. */
export interface Column {
  readonly name: string;
  readonly type: ColumnType;
  /** The type that Lathe still holds it in, until a step needs the declared one. */
  readonly heldAs?: "string" | "long" | undefined;
  /** The file's column whose cells these still are. */
  readonly origin?: string | undefined;
  /** The file's column that it was computed from in place. */
  readonly ancestor?: string | undefined;
  /** Its name in DataVec, if a later column has taken that. */
  readonly javaName?: string | undefined;
  readonly states?: readonly string[] | undefined;
  readonly zone?: string | undefined;
  readonly min?: number | undefined;
  readonly max?: number | undefined;
  readonly allowsNaN?: boolean | undefined;
  /** A regular expression that holds for a valid text. */
  readonly pattern?: string | undefined;
}

export const COLUMN_TYPES = new Map<string, ColumnType>([
  ["String", "string"],
  ["Categorical", "categorical"],
  ["Integer", "integer"],
  ["Long", "long"],
  ["Double", "double"],
  ["Float", "double"],
  ["Boolean", "boolean"],
  ["Time", "time"],
]);

const limit = z.number().nullish();

const metadata = z.object({
  name: z.string(),
  stateNames: z.array(z.string()).min(1).nullish(),
  timeZone: z.string().nullish(),
  minAllowedValue: limit,
  maxAllowedValue: limit,
  minValidTime: limit,
  maxValidTime: limit,
  allowNaN: z.boolean().nullish(),
  regex: z.string().nullish(),
  minLength: limit,
  maxLength: limit,
});

function patternOf({ regex, minLength, maxLength }: z.infer<typeof metadata>): string | undefined {
  const hasLength = typeof (minLength ?? maxLength) === "number";
  const length = hasLength ? `^(?=[^]{${minLength ?? 0},${maxLength ?? ""}}$)` : "";
  if (typeof regex === "string") {
    return length + wholeMatch(regex);
  }
  return hasLength ? `${length}[^]*` : undefined;
}

function readColumn(written: unknown): Column {
  const { className, fields } = javaObject(written);
  const type = COLUMN_TYPES.get(className.replace(/MetaData$/, ""));
  if (type === undefined) {
    throw new Refusal(`the column type ${className} has no counterpart`);
  }
  const given = readFields(metadata, fields);
  return {
    name: given.name,
    type,
    origin: given.name,
    ancestor: given.name,
    states: given.stateNames ?? undefined,
    zone: type === "time" ? timeZone(given.timeZone ?? "UTC") : undefined,
    min: given.minAllowedValue ?? given.minValidTime ?? undefined,
    max: given.maxAllowedValue ?? given.maxValidTime ?? undefined,
    allowsNaN: given.allowNaN ?? undefined,
    pattern: patternOf(given),
  };
}

export function readSchema(written: unknown): Column[] {
  const { className, fields } = javaObject(written);
  if (className !== "Schema") {
    throw new Refusal(`${className} has no counterpart: Lathe reads rows, and makes the sequences`);
  }
  const { columns } = readFields(z.object({ columns: z.array(z.unknown()).min(1) }), fields);
  return columns.map(readColumn);
}

/** Empty text is a missing value, and so no state. */
export function presentStates(states: readonly string[] | undefined): string[] | undefined {
  const present = [...new Set(states)].filter((state) => state !== "");
  return present.length > 0 ? present : undefined;
}

/** Without `isLimited`, values outside the column's limits reach the steps, as they do in DataVec. */
export function schemaEntry(column: Column, isLimited: boolean): SchemaOptions[string] {
  const { heldAs, type, min, max, pattern } = column;
  if (heldAs === "string" || !isLimited) {
    return { type: heldAs ?? type };
  }
  const states = presentStates(column.states);
  return {
    type: heldAs ?? type,
    ...(states !== undefined && { states, caseSensitive: true }),
    ...(min !== undefined && { min }),
    ...(max !== undefined && { max }),
    ...(pattern !== undefined && { pattern }),
  };
}
