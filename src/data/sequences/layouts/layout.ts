import type { DataLog } from "../../log.js";
import type { ByteSource } from "../../readers/bytes.js";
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

/** The name of the key in layouts whose source has no column for it. */
export const KEY_COLUMN = "series";

export function bytesOf({ stdin, signal, onBytes }: SeriesContext): Omit<ByteSource, "path"> {
  return { stdin, signal, onBytes };
}
