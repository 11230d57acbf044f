// The types of a training table's columns, and which of them the run reads.

import { ConfigError, type ConfigPath, quote } from "../support/errors.js";
import type { Choice } from "../support/registry.js";
import { suggestName } from "../support/suggest.js";
import { unclaimed } from "./inputs/claims.js";
import type { InputsOptions } from "./inputs/options.js";
import type { DataLog } from "./log.js";
import { gather } from "./passes.js";
import type { RawRows } from "./row-store.js";
import { isNumeric, type Schema, type SchemaOptions } from "./schema/field.js";
import { SchemaSurvey } from "./schema/infer.js";
import { columnsReadBy, inputFields } from "./steps.js";
import type { Header } from "./table.js";
import { transforms } from "./transforms/index.js";

export interface SchemaRequest {
  readonly schema?: SchemaOptions | undefined;
  readonly targets: readonly string[];
  /** The column of row weights. */
  readonly weights?: string | undefined;
  /** The columns that decide the split. */
  readonly split?: { readonly group?: string | undefined; readonly time?: string | undefined };
  readonly transforms?: readonly (Choice | string)[] | undefined;
  readonly inputs?: InputsOptions | undefined;
}

interface TrainingSchema {
  readonly schema: Schema;
  /** The columns whose cells must be valid, but for the weights. */
  readonly read: Schema;
}

export async function settleSchema(
  rows: RawRows,
  request: SchemaRequest,
  log: DataLog,
): Promise<TrainingSchema> {
  const { targets, weights, split = {} } = request;
  for (const [index, name] of targets.entries()) {
    requireColumn(rows, name, targets.length > 1 ? ["target", index] : ["target"]);
  }
  for (const key of ["group", "time"] as const) {
    requireColumn(rows, split[key], ["data", "split", key]);
  }
  const survey = new SchemaSurvey(rows.names, declaredWithWeights(rows, request), targets);
  await gather(rows, survey);
  const inferred = survey.finish();
  const schema = inferred.map(({ field }) => field);
  const unread = await unreadColumns(schema, request);
  const needed = [...targets, split.group, split.time];
  const used = inferred.filter(
    ({ field }) => needed.includes(field.name) || !unread.has(field.name),
  );
  for (const { doubt } of used) {
    if (doubt !== undefined) {
      log.warn(doubt);
    }
  }
  return { schema, read: used.map(({ field }) => field).filter(({ name }) => name !== weights) };
}

export function requireColumn({ names }: Header, name: string | undefined, path: ConfigPath): void {
  if (name !== undefined && !names.includes(name)) {
    throw new ConfigError({
      code: "unknown-column",
      path,
      message: `the data has no column named ${quote(name)}`,
      hint: suggestName(name, names),
    });
  }
}

/** Weights are numbers whatever their cells suggest, so that a stray word is a bad row. */
function declaredWithWeights(
  header: Header,
  { schema = {}, weights, targets }: SchemaRequest,
): SchemaOptions {
  if (weights === undefined) {
    return schema;
  }
  const path = ["data", "weights"];
  requireColumn(header, weights, path);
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

/** The columns that no step reads, and that a step drops or no input takes. */
async function unreadColumns(schema: Schema, request: SchemaRequest): Promise<Set<string>> {
  const names = schema.map(({ name }) => name);
  const read = new Set<string>();
  const unread = new Set<string>();
  for (const [index, choice] of (request.transforms ?? []).entries()) {
    const { entry, options } = transforms.resolve(choice);
    await entry.load?.();
    const discarded = entry.discarded?.(options, names) ?? [];
    for (const name of discarded.filter((column) => !read.has(column))) {
      unread.add(name);
    }
    const named = columnsReadBy({ entry, options }, ["transforms", index, entry.name]);
    for (const name of named.filter((column) => !unread.has(column))) {
      read.add(name);
    }
  }
  const untouched = inputFields(schema, [...read]);
  // Times become features only through a step, so a date that no step reads need not be settled.
  for (const { name } of untouched.filter(({ type }) => type === "time")) {
    unread.add(name);
  }
  for (const { name } of request.inputs === undefined ? [] : unclaimed(request.inputs, untouched)) {
    unread.add(name);
  }
  return unread;
}
