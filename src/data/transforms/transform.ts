import * as z from "zod";
import type { Problem } from "../../support/errors.js";
import type { Definition } from "../../support/registry.js";
import type { DataLog } from "../log.js";
import type { Merging } from "../passes.js";
import type { Field } from "../schema/field.js";
import type { Column, Table } from "../table.js";

/** A column as a step sees it. */
export interface DerivedField extends Field {
  /** The file's columns that it is computed from, which a model therefore needs. */
  readonly sources: readonly string[];
  /** Mostly zeros, whose scale means something: only a normalizer that names it applies. */
  readonly keepsScale?: boolean;
}

/**
 * Learns from batches of rows, in bounded memory. How they are cut must not change the result.
 * Without `save` and `merge` it cannot be fitted on Spark.
 */
export interface Summary<State> extends Partial<Merging> {
  add(table: Table): void;
  finish(log: DataLog): State;
}

export type MergeableSummary<State> = Summary<State> & Merging;

export interface StepContext {
  readonly log: DataLog;
  readonly rowCount: number;
  /** The schema before the step. */
  readonly fields: readonly DerivedField[];
  /** Makes a row a bad row. `column` is one of `fields`. The step gives a missing value for it. */
  reject(row: number, problem: Omit<Problem, "at"> & { readonly column?: string }): void;
}

/** A step that sees one row at a time. Its `State` is what it learns from the training rows. */
export interface Transform<Options = unknown, State = unknown> extends Definition<Options> {
  /** Checks the state when a model is loaded. */
  readonly state: z.ZodType<State>;
  /** The types that the columns it names may have. Any, when absent. */
  readonly accepts?: readonly Field["type"][];
  /** It only chooses or orders columns, so it may name a target, which it never sees. */
  readonly arranges?: boolean;

  /** Loads what the step needs. It is awaited before any other method is called. */
  load?(): Promise<void>;
  /** The columns that the options name. The pipeline checks that they are among `known`. */
  columns(options: Options, known?: readonly string[]): readonly string[];
  /** Those of `names` that it drops unread, so that their cells need not be valid. */
  discarded?(options: Options, names: readonly string[]): readonly string[];
  /** Absent for a step that learns nothing, whose state is null. */
  learn?(fields: readonly DerivedField[], options: Options): Summary<State>;
  /**
   * The schema after the step. It decides which columns go on, and in what order. The path of a
   * ConfigError from here or from `learn` starts at the step's options.
   */
  schema(fields: readonly DerivedField[], options: Options, state: State): DerivedField[];
  /** The columns that the step adds or replaces. */
  apply(
    table: Table,
    options: Options,
    state: State,
    context: StepContext,
  ): Iterable<[string, Column]>;
}

/** A schema, or a function that builds it when it is first used. A prediction uses few of them. */
type Deferred<Value> = z.ZodType<Value> | (() => z.ZodType<Value>);

type Behaviour<Options, State> = Omit<Transform<Options, State>, "options" | "state">;

function builtOnce<Value>(schema: Deferred<Value>): () => z.ZodType<Value> {
  let built: z.ZodType<Value> | undefined;
  return () => {
    built ??= typeof schema === "function" ? schema() : schema;
    return built;
  };
}

export function defineTransform<Options, State>(
  definition: { options: Deferred<Options>; state: Deferred<State> } & NoInfer<
    Behaviour<Options, State>
  >,
): Transform<Options, State> {
  const options = builtOnce(definition.options);
  const state = builtOnce(definition.state);
  return {
    ...definition,
    get options() {
      return options();
    },
    get state() {
      return state();
    },
  };
}

const noState = z.null();

export function defineStatelessTransform<Options>(
  definition: { options: Deferred<Options> } & NoInfer<Omit<Behaviour<Options, null>, "learn">>,
): Transform<Options, null> {
  return defineTransform<Options, null>({ ...definition, state: noState });
}
