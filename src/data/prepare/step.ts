import type { ConfigPath } from "../../support/errors.js";
import type { Definition } from "../../support/registry.js";
import type { DataLog } from "../log.js";
import { type Field, isNumeric, type Schema, type SchemaOptions } from "../schema/field.js";
import type { SourceOptions } from "../source.js";
import type { RawTable } from "../table.js";
import type { Partitioning } from "./partitioning.js";
import type { Sorter } from "./sorting/sorter.js";

/** A column between two steps. The field says how its cells are read. */
export interface PreparedField extends Field {
  /** A step wrote the cells, so only the step knows their type. */
  readonly computed?: boolean;
  /** The config gives its type. */
  readonly declared?: boolean;
  /** The source's column whose values these still are. */
  readonly copyOf?: string | undefined;
  /** The last row-wise step that computed or renamed it. */
  readonly changedAt?: ConfigPath | undefined;
}

export interface Batch extends RawTable {
  /** Each row's place in the whole input, while a hash has the rows scattered over partitions. */
  readonly ordinals?: Float64Array | undefined;
}

export type Batches = AsyncIterable<Batch>;

/** Rows whose columns have types. `batches` can be walked once. */
export interface TypedSource {
  readonly file: string;
  readonly fields: readonly PreparedField[];
  readonly batches: Batches;
}

/** Rows read + added = rows given + dropped + merged + rejected − rejectedInJoined. */
export interface RowChanges {
  dropped: number;
  merged: number;
  added: number;
  /** Those of the log's rejected rows that are in a join's other source. */
  rejectedInJoined: number;
}

export const NO_CHANGES: Readonly<RowChanges> = {
  dropped: 0,
  merged: 0,
  added: 0,
  rejectedInJoined: 0,
};

type Change = "dropped" | "merged" | "added";

export interface PrepareContext {
  /** The main source, as messages name it. */
  readonly file: string;
  /** Where the step's options are in the config. */
  readonly path: ConfigPath;
  readonly log: DataLog;
  /** Refuses columns that the step's input lacks, or that are not of these types. */
  requireColumns(names: readonly string[], types?: readonly Field["type"][]): void;
  readonly changes: RowChanges;
  /** Takes in another source, whose options are at `path`, and finds its types. */
  readOther(
    source: SourceOptions | string,
    schema: SchemaOptions,
    path: ConfigPath,
    keys: readonly string[],
  ): Promise<TypedSource>;
  /** A sorter that is released when the run ends, however it ends. */
  sorter<Item>(): Sorter<Item>;
  /** Accounts for rows. `describe` gets "3 rows" and finishes a sentence that begins with the step. */
  count(change: Change, rows: number, describe: (rows: string) => string): void;
  /** As `count`, for what leaves the number of rows as it is. */
  note(code: string, rows: number, describe: (rows: string) => string): void;
}

export interface PlannedStep {
  /** The schema after the step. */
  readonly fields: readonly PreparedField[];
  readonly partitioning: Partitioning;
  /** A batch that it yields may be empty. */
  run(batches: Batches): Batches;
}

/** A step that may drop, merge, add and reorder rows. */
export interface PrepareStep<Options = unknown> extends Definition<Options> {
  /** The columns of its input that the options name. `path` is their place in the config. */
  columns(options: Options, path: ConfigPath): readonly string[] | Promise<readonly string[]>;
  /** Checks the options against the schema, and sees none of the rows that will come. */
  plan(
    fields: readonly PreparedField[],
    options: Options,
    context: PrepareContext,
  ): PlannedStep | Promise<PlannedStep>;
}

export function definePrepareStep<Options>(step: PrepareStep<Options>): PrepareStep<Options> {
  return step;
}

/** The field of cells that `formatColumn` writes: no other spelling of theirs applies any more. */
export function computedField(field: Field): PreparedField {
  const { name, type, states, zone } = field;

  return {
    name,
    type,
    computed: true,
    // Stated, or 1.234 could be taken for thousands beside columns with decimal commas.
    ...(isNumeric(type) && { decimal: "." }),
    ...(states && { states }),
    ...(zone && { zone }),
  };
}

export function namesOf(fields: Schema): string[] {
  return fields.map(({ name }) => name);
}
