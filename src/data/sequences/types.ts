import type { SchemaOptions } from "../schema/field.js";
import type { SourceContext, SourceOptions } from "../source.js";
import type { RawTable } from "../table.js";

/** What orders the steps. Times count milliseconds since 1970, and durations milliseconds. */
export type Clock = "number" | "time" | "duration";

/** Series of any lengths, none empty. All their steps lie one after another, without padding. */
export interface Series {
  /** Each series as messages name it. */
  readonly keys: readonly string[];
  /** The key that each had in the source. The windows of one series share it. */
  readonly parents: readonly string[];
  /** One row per series: the columns that name it in output, and where it starts in the source. */
  readonly identity: RawTable;
  /** Series `i` has the steps from `offsets[i]` to just before `offsets[i + 1]`. */
  readonly offsets: Int32Array;
  readonly clock: Clock;
  /** For each step, rising within a series. Without `orderBy`, its position from 0. */
  readonly times: Float64Array;
  /** Each step's time as it was written. */
  readonly stamps: readonly string[];
  /** One row per step: the channels, and labels per step. An empty label cell means "none here". */
  readonly steps: RawTable;
  /** One row per series: the static columns, and labels per series. It may have no columns. */
  readonly statics: RawTable;
}

export interface SeriesContext extends Omit<SourceContext, "wanted" | "openFile"> {
  /** The labels to read. None when predicting, or when the channels are their own targets. */
  readonly targets: readonly string[];
  readonly schema?: SchemaOptions | undefined;
  /** The label files or the label table of this source, already resolved. */
  readonly labelsPath?: SourceOptions["path"] | undefined;
  readonly part?: SeriesFiles | undefined;
}

/** Some of the files of a source that has one for each series. */
export interface SeriesFiles {
  readonly contents: ReadonlyMap<string, Uint8Array>;
  /** One for each file. */
  readonly keys: readonly string[];
}
