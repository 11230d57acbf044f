import type { DataLog } from "../../log.js";
import type { SourceOptions } from "../../source.js";
import type { StoredLayout } from "../options.js";
import type { SeriesContext } from "../types.js";

/** One reading of one source. */
export interface Reading {
  readonly source: SourceOptions;
  readonly layout: StoredLayout;
  /** The layout is a trained model's, so the source may be saved differently. */
  readonly isLater: boolean;
  readonly context: SeriesContext;
  readonly log: DataLog;
}
