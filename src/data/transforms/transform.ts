import type * as z from "zod";
import type { Definition } from "../../support/registry.js";
import type { DataLog } from "../log.js";
import type { Field } from "../schema/field.js";
import type { Column, Table } from "../table.js";

/** A column as a step sees it. */
export interface DerivedField extends Field {
  /** The file's columns that it is computed from, which a model therefore needs. */
  readonly sources: readonly string[];
}

/** A step that sees one row at a time. Its `State` is what it learns from the training rows. */
export interface Transform<Options = unknown, State = unknown> extends Definition<Options> {
  /** Checks the state when a model is loaded. */
  readonly state: z.ZodType<State>;
  /** Options to test with, each compared with a golden fixture. */
  readonly examples: readonly Options[];
  /** The types that the columns it names may have. Any, when absent. */
  readonly accepts?: readonly Field["type"][];
  /** True if it drops the columns it names unread, so that their cells need not be valid. */
  readonly discards?: boolean;

  /** The columns that the options name. The pipeline checks that they exist. */
  columns(options: Options): readonly string[];
  fit(training: { table: Table; fields: readonly Field[]; log: DataLog }, options: Options): State;
  /** The schema after the step. It decides which columns go on, and in what order. */
  schema(fields: readonly DerivedField[], options: Options, state: State): DerivedField[];
  /** The columns that the step adds or replaces. */
  apply(table: Table, options: Options, state: State, log: DataLog): Iterable<[string, Column]>;
}

export function defineTransform<Options, State>(
  transform: Transform<Options, State>,
): Transform<Options, State> {
  return transform;
}
