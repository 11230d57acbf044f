import type { Writable } from "node:stream";
import type * as z from "zod";
import type { DataLog } from "../../data/log.js";
import type { SavedModel } from "../../model/zip.js";
import type { Definition } from "../../support/registry.js";

export interface ExportTarget {
  /** A file, or undefined for `stdout`. */
  readonly out: string | undefined;
  readonly stdout: Writable | undefined;
  readonly log: DataLog;
}

/** Its options are the flags of `lathe export` that it heeds. Any other flag is refused. */
export interface ExportFormat<Options = unknown> extends Definition<Options> {
  readonly options: z.ZodObject & z.ZodType<Options>;
  /** Writes the output whole or not at all, and says in a phrase what it holds. */
  write(saved: SavedModel, options: Options, target: ExportTarget): Promise<string>;
}
