import type { ConfigPath } from "../../../support/errors.js";
import type { Definition } from "../../../support/registry.js";
import type { DataLog } from "../../log.js";
import type { Field } from "../../schema/field.js";
import type { TypedSeries } from "./typed.js";

export interface StepContext {
  /** What `columns` and `find` gave in training. */
  readonly columns: readonly string[];
  readonly found: readonly string[];
  readonly path: ConfigPath;
  readonly log: DataLog;
}

/** A step that sees whole series. What it gives for one must not depend on the others. */
export interface SeriesStep<Options = unknown> extends Definition<Options> {
  /** It makes one step of those that have the same time, so the source may hold such. */
  readonly merges?: boolean;
  /** The channels that it works on. They reach `apply` as numbers, if they hold numbers. */
  columns?(options: Options, channels: readonly string[]): readonly string[];
  /** Overrules the type that a column's cells suggest. */
  field?(inferred: Field, options: Options): Field;
  /** Names to learn from the training series. */
  find?(series: TypedSeries, options: Options): string[];
  /** If it keeps every step and only looks back: the steps of one series that later ones need. */
  remembers?(series: TypedSeries, options: Options, context: StepContext): number[];
  /** What it gives depends on the steps' times, and not only on their order. */
  readsTimes?(options: Options): boolean;
  apply(series: TypedSeries, options: Options, context: StepContext): TypedSeries;
}

export function defineSeriesStep<Options>(step: SeriesStep<Options>): SeriesStep<Options> {
  return step;
}
