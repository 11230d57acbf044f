import type { Definition } from "../../support/registry.js";
import type { DataLog } from "../log.js";
import type { RawTable } from "../table.js";
import type { LayoutProbe, Piece } from "./pieces.js";

export interface ReaderInput {
  /** The source as messages name it. */
  readonly file: string;
  /** Already decompressed. */
  readonly bytes: AsyncIterable<Buffer>;
  /** Reading ahead then pays, and never waits for a writer as it could on a pipe. */
  readonly isLargeFile?: boolean;
  readonly log: DataLog;
  /** The only columns that a trained model will use. Absent when every column counts. */
  readonly wanted?: readonly string[] | undefined;
  readonly probe?: LayoutProbe | undefined;
  /** Set if the bytes are not the whole file. */
  readonly piece?: Piece | undefined;
}

export interface Reader<Options = unknown> extends Definition<Options> {
  /** File endings that choose this reader when no format is given. */
  readonly extensions: readonly string[];
  /**
   * Yields a batch without rows as soon as the column names are known, and then the rows. Yields
   * nothing for an empty source.
   */
  read(input: ReaderInput, options: Options): AsyncGenerator<RawTable, void>;
}

export function defineReader<Options>(reader: Reader<Options>): Reader<Options> {
  return reader;
}
