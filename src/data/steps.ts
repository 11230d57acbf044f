// Fitting a list of transforms, and running it on a batch.

import { ConfigError, type ConfigPath, quote } from "../support/errors.js";
import { valueAt } from "../support/lists.js";
import type { Choice } from "../support/registry.js";
import { suggestName } from "../support/suggest.js";
import { DataLog } from "./log.js";
import { type Batches, gather, type Mergeable, mapBatches } from "./passes.js";
import type { RawRows } from "./row-store.js";
import type { Schema } from "./schema/field.js";
import { parseTable, type RowProblems } from "./schema/parse.js";
import { originOf, type RawTable, type Table } from "./table.js";
import { transforms } from "./transforms/index.js";
import type { DerivedField, StepContext, Summary, Transform } from "./transforms/transform.js";

/** A transform as a config chose it. */
export interface ChosenStep {
  readonly entry: Transform;
  readonly options: unknown;
}

/** A fitted transform, with the schemas before and after it. */
export interface Step extends ChosenStep {
  readonly state: unknown;
  readonly before: readonly DerivedField[];
  readonly fields: readonly DerivedField[];
}

/** Rows with their types, and the record of what is wrong with them. */
export interface TypedBatch {
  readonly raw: RawTable;
  readonly table: Table;
  readonly problems: RowProblems;
  /** Columns that were not read. What is computed from their gaps makes no row bad. */
  readonly unread?: readonly string[];
}

export type Tables = Batches<TypedBatch>;

/** Rows in memory are parsed only once. */
export function typedTables(rows: RawRows, schema: Schema): Tables {
  let parsed: TypedBatch[] | undefined;
  async function* batches(): AsyncGenerator<TypedBatch, void> {
    if (parsed !== undefined) {
      yield* parsed;
      return;
    }
    const gathered: TypedBatch[] = [];
    for await (const raw of rows.batches()) {
      const batch = { raw, ...parseTable(raw, schema) };
      if (rows.isInMemory) {
        gathered.push(batch);
      }
      yield batch;
    }
    parsed = rows.isInMemory ? gathered : undefined;
  }
  return { partitioning: rows.partitioning, batches };
}

/** The columns that the first step sees: all but targets and weights, which must not leak in. */
export function inputFields(
  schema: Schema,
  withheld: readonly (string | undefined)[],
): DerivedField[] {
  const inputs = schema.filter(({ name }) => !withheld.includes(name));
  return inputs.map((field) => ({ ...field, sources: [field.name] }));
}

/** Awaits what these transforms need. Unknown names are left for whoever resolves them. */
export async function loadTransforms(names: readonly string[]): Promise<void> {
  await Promise.all(names.map((name) => transforms.find(name)?.load?.()));
}

/** The columns whose values a step reads, unless it discards them. */
export function columnsReadBy(step: ChosenStep, path: ConfigPath): string[] {
  return step.entry.arranges ? [] : columnsNamedBy(step, path);
}

/** Those too that the step only keeps or moves. */
export function columnsNamedBy({ entry, options }: ChosenStep, path: ConfigPath): string[] {
  return underPath(path, () => [...entry.columns(options)]);
}

/** Refuses a step that names a column that is absent or of the wrong type. */
export function checkColumns(
  step: ChosenStep,
  fields: Schema,
  path: ConfigPath,
  withheld: readonly (string | undefined)[] = [],
): void {
  const { entry, options } = step;
  const types = new Map(fields.map(({ name, type }) => [name, type]));
  const named = underPath(path, () => entry.columns(options, [...types.keys()]));
  for (const name of named.filter((column) => !(entry.arranges && withheld.includes(column)))) {
    const type = types.get(name);
    const position = Array.isArray(options) ? [options.indexOf(name)] : [];
    if (type === undefined) {
      throw new ConfigError({
        code: "unknown-column",
        path: [...path, ...position],
        message: `${entry.name} names ${quote(name)}, but there is no such column at this step`,
        hint: suggestName(name, [...types.keys()]),
      });
    }
    if (entry.accepts?.includes(type) === false) {
      throw new ConfigError({
        code: "wrong-column-type",
        path: [...path, ...position],
        message: `${entry.name} takes ${entry.accepts.join(" or ")} columns, but ${quote(name)} is ${type}`,
        hint: `Declare the column ${entry.accepts[0]} in the schema, or take it out of this step.`,
      });
    }
  }
}

/** Completes the path of a ConfigError from a transform, which knows only its own options. */
export function underPath<Result>(path: ConfigPath, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof ConfigError)) {
      throw error;
    }
    const { code, reason: message, hint } = error;
    throw new ConfigError({ code, message, hint, path: [...path, ...error.path], cause: error });
  }
}

/** Joins a step to its state and works out the schema after it. */
export function planStep(
  step: ChosenStep,
  state: unknown,
  before: readonly DerivedField[],
  path: ConfigPath,
): Step {
  const fields = underPath(path, () => step.entry.schema(before, step.options, state));
  const names = new Set<string>();
  for (const { name } of fields) {
    if (names.has(name)) {
      throw new ConfigError({
        code: "duplicate-column",
        path,
        message: `${step.entry.name} would make a second column named ${quote(name)}`,
        hint: "Rename the file's column of that name, or remove it in an earlier step.",
      });
    }
    names.add(name);
  }
  return { entry: step.entry, options: step.options, state, before, fields };
}

/** A row that a step rejects is added to the batch's problems, and stays in the table. */
export function applySteps(steps: readonly Step[], batch: TypedBatch, log: DataLog): Table {
  const { raw, problems, unread = [] } = batch;
  let { table } = batch;
  for (const { entry, options, state, before, fields } of steps) {
    const reject: StepContext["reject"] = (row, { column, ...problem }) => {
      const sources = [...before, ...fields].find(({ name }) => name === column)?.sources;
      if (!problems.has(row) && !unread.some((name) => sources?.includes(name))) {
        const blamed = sources?.length === 1 ? sources[0] : column;
        problems.set(row, { ...problem, at: { ...originOf(raw, row), column: blamed } });
      }
    };
    const context = { log, rowCount: raw.rowCount, fields: before, reject };
    const columns = new Map([...table, ...entry.apply(table, options, state, context)]);
    table = new Map(fields.map(({ name }) => [name, valueAt(columns, name)]));
  }
  return table;
}

/** Fits steps one after another. Only a step that learns costs a pass over the rows. */
export class StepFitter {
  readonly steps: Step[] = [];
  fields: readonly DerivedField[];

  constructor(
    fields: readonly DerivedField[],
    private readonly tables: Tables,
    private readonly log: DataLog,
    /** The names of the targets and the weights, which are not among the fields. */
    private readonly withheld: readonly (string | undefined)[] = [],
  ) {
    this.fields = fields;
  }

  async add(chosen: ChosenStep, path: ConfigPath): Promise<void> {
    const { entry, options } = chosen;
    await entry.load?.();
    checkColumns(chosen, this.fields, path, this.withheld);
    const summary = underPath(path, () => entry.learn?.(this.fields, options));
    let state: unknown = null;
    if (summary !== undefined) {
      await this.feed(this.asMergeable(summary, entry.name, path));
      state = underPath(path, () => summary.finish(this.log));
    }
    const step = planStep(chosen, state, this.fields, path);
    this.steps.push(step);
    this.fields = step.fields;
  }

  /** Shows it the rows after the steps so far. Their faults are counted when they are put to use. */
  async feed(summary: Mergeable<Table>): Promise<void> {
    const output = mapBatches(this.tables, (batch) =>
      applySteps(this.steps, { ...batch, problems: new Map() }, new DataLog()),
    );
    await gather(output, summary);
  }

  /** A plugin's summary may lack `save` and `merge`, which only partitions need. */
  private asMergeable(summary: Summary<unknown>, name: string, path: ConfigPath): Mergeable<Table> {
    const canMerge = summary.save !== undefined && summary.merge !== undefined;
    if (!canMerge && this.tables.partitioning !== undefined) {
      throw new ConfigError({
        code: "not-on-spark",
        path,
        message: `${name} cannot be fitted with --spark, because what it learns cannot be merged`,
        hint: "Give the transform a `merge` beside its `fit`, or fit it without --spark.",
      });
    }
    return {
      add: (table) => summary.add(table),
      save: () => summary.save?.(),
      merge: (saved) => summary.merge?.(saved),
    };
  }
}

/** `path` is that of the list in the config. */
export async function fitSteps(
  choices: readonly (Choice | string)[],
  fields: readonly DerivedField[],
  tables: Tables,
  path: ConfigPath,
  log: DataLog,
): Promise<Step[]> {
  const fitter = new StepFitter(fields, tables, log);
  for (const [index, choice] of choices.entries()) {
    const chosen = transforms.resolve(choice);
    await fitter.add(chosen, [...path, index, chosen.entry.name]);
  }
  return fitter.steps;
}
