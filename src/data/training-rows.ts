import { ConfigError, quote, UserError } from "../support/errors.js";
import { valueAt } from "../support/lists.js";
import type { Choice } from "../support/registry.js";
import { suggestName } from "../support/suggest.js";
import type { DataLog } from "./log.js";
import { type Field, isText, type Schema, type SchemaOptions } from "./schema/field.js";
import { inferFields } from "./schema/infer.js";
import { findMissingTargets, parseTable, withoutBadRows } from "./schema/parse.js";
import type { Column, RawTable } from "./table.js";
import type { TargetKind } from "./target.js";
import { transforms } from "./transforms/index.js";

/** A target of more whole numbers than this is taken for a quantity. */
const MOST_NUMBERED_CLASSES = 10;

export interface RowOptions {
  readonly schema?: SchemaOptions | undefined;
  readonly target: string;
  /** Inferred from the target when absent. */
  readonly kind?: TargetKind | undefined;
  readonly transforms?: readonly (Choice | string)[] | undefined;
}

export interface PreparedRows {
  /** The rows that are valid and have a target. */
  readonly rows: RawTable;
  readonly schema: Schema;
  readonly target: { readonly name: string; readonly kind: TargetKind; readonly reason: string };
  /** A number for each row's class, to stratify by. Absent for a target of values. */
  readonly strata: Int32Array | undefined;
}

/** All that comes before the split: the column types, the bad rows and the kind of target. */
export function prepareRows(raw: RawTable, options: RowOptions, log: DataLog): PreparedRows {
  const { target: name } = options;
  const inferred = inferFields(raw, options.schema ?? {}, name);
  const schema = inferred.map(({ field }) => field);
  const targetField = schema.find((field) => field.name === name);
  if (targetField === undefined) {
    throw new ConfigError({
      code: "unknown-column",
      path: ["target"],
      message: `the data has no column named ${quote(name)}`,
      hint: suggestName(name, raw.names),
    });
  }
  const discarded = discardedColumns(options.transforms ?? []);
  const used = inferred.filter(({ field }) => field === targetField || !discarded.has(field.name));
  for (const { doubt } of used) {
    if (doubt !== undefined) {
      log.warn(doubt);
    }
  }
  const usedFields = used.map(({ field }) => field);
  const parsed = parseTable(raw, usedFields);
  findMissingTargets(raw, parsed, name);
  const rows = withoutBadRows(raw, parsed.problems, log);
  if (rows.rowCount === 0) {
    throw new UserError({
      code: "no-rows",
      at: { file: raw.file, column: name },
      message: "no row is valid and has a target",
      hint: "Check that the target column is filled in and that the schema fits the data.",
    });
  }
  const column = valueAt(parseTable(rows, [targetField]).table, name);
  const { strata, values } = numberValues(column);
  const { kind, reason } = chooseKind(targetField, values, options.kind);
  if (kind === "classes" && values.length === rows.rowCount && targetField.type === "string") {
    throw new ConfigError({
      code: "identifier-target",
      path: ["target"],
      message: `every row has a different ${quote(name)}, so there are no classes to learn`,
      hint: "Choose another target. If it is a quantity, write it as plain numbers.",
    });
  }
  const target = { name, kind, reason };
  return { rows, schema, target, strata: kind === "classes" ? strata : undefined };
}

/** The columns that are dropped before any step reads them. */
function discardedColumns(choices: readonly (Choice | string)[]): Set<string> {
  const read = new Set<string>();
  const discarded = new Set<string>();
  for (const choice of choices) {
    const { entry, options } = transforms.resolve(choice);
    for (const name of entry.columns(options)) {
      (entry.discards === true && !read.has(name) ? discarded : read).add(name);
    }
  }
  return discarded;
}

function numberValues(column: Column): { strata: Int32Array; values: Column[number][] } {
  const numbers = new Map<Column[number], number>();
  const strata = Int32Array.from<Column[number]>(column, (value) => {
    const number = numbers.get(value) ?? numbers.size;
    numbers.set(value, number);
    return number;
  });
  return { strata, values: [...numbers.keys()] };
}

function chooseKind(
  field: Field,
  values: readonly Column[number][],
  given: TargetKind | undefined,
): { kind: TargetKind; reason: string } {
  const name = quote(field.name);
  if (given === "values" && isText(field.type)) {
    throw new ConfigError({
      code: "wrong-column-type",
      path: ["task"],
      message: `regression needs a target of numbers, but ${name} is ${field.type}`,
      hint: "Use classification, or declare the column double in the schema.",
    });
  }
  if (given !== undefined) {
    return { kind: given, reason: "it was asked for" };
  }
  if (isText(field.type)) {
    const holdsText = values.some((value) => Number.isNaN(Number(value)));
    return { kind: "classes", reason: `${name} holds ${holdsText ? "text" : "categories"}` };
  }
  if (values.length <= 2) {
    return { kind: "classes", reason: `${name} holds two values` };
  }
  if (values.length <= MOST_NUMBERED_CLASSES && values.every(Number.isInteger)) {
    return { kind: "classes", reason: `${name} holds ${values.length} whole numbers` };
  }
  return { kind: "values", reason: `${name} holds ${values.length} different numbers` };
}
