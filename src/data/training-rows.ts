import { ConfigError, type ConfigPath, quote, UserError } from "../support/errors.js";
import { valueAt } from "../support/lists.js";
import type { Choice } from "../support/registry.js";
import { suggestName } from "../support/suggest.js";
import { unclaimed } from "./inputs/claims.js";
import type { InputsOptions } from "./inputs/options.js";
import type { DataLog } from "./log.js";
import { readRowWeights } from "./row-weights.js";
import {
  type Field,
  fieldNamed,
  isNumeric,
  isText,
  type Schema,
  type SchemaOptions,
} from "./schema/field.js";
import { inferFields } from "./schema/infer.js";
import {
  findMissingTargets,
  parseTable,
  type RowProblems,
  withoutBadRows,
} from "./schema/parse.js";
import { inputFields } from "./steps.js";
import { combineStrata } from "./strata.js";
import type { Column, RawTable } from "./table.js";
import { findValuesOutside, type TargetKind, type ValueRule } from "./target.js";
import { transforms } from "./transforms/index.js";

/** A target of more whole numbers than this is taken for a quantity. */
const MOST_NUMBERED_CLASSES = 10;

export interface KindAskedFor {
  readonly kind: TargetKind;
  /** The config key that asks for it. */
  readonly path: ConfigPath;
}

export interface RowOptions {
  readonly schema?: SchemaOptions | undefined;
  readonly targets: readonly string[];
  /** For each target. Inferred from its values when absent. */
  readonly kinds?: readonly (KindAskedFor | undefined)[] | undefined;
  /** By target. They bind only those that turn out to be values. */
  readonly valueRules?: ReadonlyMap<string, ValueRule> | undefined;
  /** The column of row weights. */
  readonly weights?: string | undefined;
  readonly transforms?: readonly (Choice | string)[] | undefined;
  readonly inputs?: InputsOptions | undefined;
}

interface PreparedTarget {
  readonly name: string;
  readonly kind: TargetKind;
  readonly reason: string;
  readonly isRaw?: boolean;
  /** A number for each row's class. Absent for a target of values. */
  readonly classNumbers: Int32Array | undefined;
}

export interface PreparedRows {
  /** The rows that are valid and have every target. */
  readonly rows: RawTable;
  readonly schema: Schema;
  readonly targets: readonly PreparedTarget[];
  /** A number for each row, to stratify by. Absent if no target has classes. */
  readonly strata: Int32Array | undefined;
}

/** All that comes before the split: the column types, the bad rows and the kinds of target. */
export function prepareRows(raw: RawTable, options: RowOptions, log: DataLog): PreparedRows {
  const { targets: names, weights } = options;
  for (const [index, name] of names.entries()) {
    requireColumn(raw, name, names.length > 1 ? ["target", index] : ["target"]);
  }
  const inferred = inferFields(raw, declaredWithWeights(raw, options), names);
  const schema = inferred.map(({ field }) => field);
  const unread = unreadColumns(schema, options);
  const used = inferred.filter(
    ({ field }) => names.includes(field.name) || !unread.has(field.name),
  );
  for (const { doubt } of used) {
    if (doubt !== undefined) {
      log.warn(doubt);
    }
  }
  const usedFields = used.map(({ field }) => field).filter(({ name }) => name !== weights);
  const parsed = parseTable(raw, usedFields);
  for (const name of names) {
    findMissingTargets(raw, parsed, name);
  }
  if (weights !== undefined) {
    readRowWeights(raw, fieldNamed(schema, weights), parsed.problems);
  }
  const readable = keepValidRows(raw, parsed.problems, names, log);
  const found = names.map((name, index) =>
    prepareTarget(readable, fieldNamed(schema, name), options.kinds?.[index]),
  );

  const outside: RowProblems = new Map();
  for (const { name, kind } of found) {
    const rule = options.valueRules?.get(name);
    if (kind === "values" && rule !== undefined) {
      findValuesOutside(readable, fieldNamed(schema, name), rule, outside);
    }
  }
  const rows = keepValidRows(readable, outside, names, log);
  const targets = found.map((target) => ({
    ...target,
    isRaw: options.valueRules?.has(target.name),
    classNumbers: target.classNumbers?.filter((_, row) => !outside.has(row)),
  }));
  const strata = combineStrata(targets.flatMap(({ classNumbers }) => classNumbers ?? []));
  return { rows, schema, targets, strata };
}

function keepValidRows(
  raw: RawTable,
  problems: RowProblems,
  names: readonly string[],
  log: DataLog,
): RawTable {
  const rows = withoutBadRows(raw, problems, log);
  if (rows.rowCount === 0) {
    throw new UserError({
      code: "no-rows",
      at: { file: raw.file, column: names.length === 1 ? names[0] : undefined },
      message: `no row is valid and has ${names.length === 1 ? "a" : "every"} target`,
      hint: "Check that the target column is filled in and that the schema fits the data.",
    });
  }
  return rows;
}

function requireColumn(raw: RawTable, name: string, path: ConfigPath): void {
  if (!raw.names.includes(name)) {
    throw new ConfigError({
      code: "unknown-column",
      path,
      message: `the data has no column named ${quote(name)}`,
      hint: suggestName(name, raw.names),
    });
  }
}

/** Weights are numbers whatever their cells suggest, so that a stray word is a bad row. */
function declaredWithWeights(
  raw: RawTable,
  { schema = {}, weights, targets }: RowOptions,
): SchemaOptions {
  if (weights === undefined) {
    return schema;
  }
  const path = ["data", "weights"];
  requireColumn(raw, weights, path);
  if (targets.includes(weights)) {
    throw new ConfigError({
      code: "target-as-weights",
      path,
      message: `${quote(weights)} is a target, and cannot also give the weights`,
      hint: "Copy it to a column of another name, and name that here.",
    });
  }
  const declared = new Map(Object.entries(schema)).get(weights) ?? { type: "double" };
  if (!isNumeric(declared.type)) {
    throw new ConfigError({
      code: "wrong-column-type",
      path: ["schema", weights],
      message: `weights are numbers, but ${quote(weights)} is declared ${declared.type}`,
      hint: "Declare the column double.",
    });
  }
  return { ...schema, [weights]: declared };
}

function prepareTarget(
  rows: RawTable,
  field: Field,
  given: KindAskedFor | undefined,
): PreparedTarget {
  const { name } = field;
  const { strata, values } = numberValues(valueAt(parseTable(rows, [field]).table, name));
  const { kind, reason } = chooseKind(field, values, given);
  if (kind === "classes" && values.length === rows.rowCount && field.type === "string") {
    throw new ConfigError({
      code: "identifier-target",
      path: ["target"],
      message: `every row has a different ${quote(name)}, so there are no classes to learn`,
      hint: "Choose another target. If it is a quantity, write it as plain numbers.",
    });
  }
  return { name, kind, reason, classNumbers: kind === "classes" ? strata : undefined };
}

/** The columns that no step reads, and that a step drops or no input takes. */
function unreadColumns(schema: Schema, options: RowOptions): Set<string> {
  const read = new Set<string>();
  const unread = new Set<string>();
  for (const choice of options.transforms ?? []) {
    const step = transforms.resolve(choice);
    for (const name of step.entry.columns(step.options)) {
      (step.entry.discards === true && !read.has(name) ? unread : read).add(name);
    }
  }
  const untouched = inputFields(schema, [...read]);
  for (const { name } of options.inputs === undefined ? [] : unclaimed(options.inputs, untouched)) {
    unread.add(name);
  }
  return unread;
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
  given: KindAskedFor | undefined,
): { kind: TargetKind; reason: string } {
  const name = quote(field.name);
  if (given?.kind === "values" && isText(field.type)) {
    throw new ConfigError({
      code: "wrong-column-type",
      path: given.path,
      message: `regression needs a target of numbers, but ${name} is ${field.type}`,
      hint: "Use classification, or declare the column double in the schema.",
    });
  }
  if (given !== undefined) {
    return { kind: given.kind, reason: "it was asked for" };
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
