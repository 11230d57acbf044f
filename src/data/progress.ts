import { factsOf } from "../support/data-files.js";
import { itemAt } from "../support/lists.js";
import { sourceName } from "./readers/bytes.js";
import type { RawTable } from "./table.js";

/** How far one pass over some rows has come. */
export interface ReadProgress {
  /** The source as messages name it. */
  readonly source: string;
  /** Counts from 1 the passes that this run has begun over the source. */
  readonly pass: number;
  /** As they lie on disk, before any decompression. */
  readonly bytes: number;
  readonly rows: number;
  /** Null where it cannot be known, as for a pipe. */
  readonly totalBytes: number | null;
  /** Known only when an earlier pass has counted them. */
  readonly totalRows: number | null;
  /** Set for a download, which has no rows. */
  readonly isDownload?: boolean;
  /** Since the pass began. */
  readonly seconds: number;
}

export interface ReadListeners {
  /** Called after each batch of rows that is read. */
  readonly onRead?: ((progress: ReadProgress) => void) | undefined;
}

interface Totals {
  readonly totalBytes?: number | null;
  readonly totalRows?: number | null;
}

type Counted = Pick<RawTable, "rowCount">;

interface PassMeter {
  readonly addBytes: (count: number) => void;
  /** The same batches, with a report after each. */
  count<Batch extends Counted>(batches: AsyncIterable<Batch>): AsyncIterable<Batch>;
}

export function meterFor({ onRead }: ReadListeners): ReadMeter | undefined {
  return onRead && new ReadMeter(onRead);
}

/** Reports on each pass of one run. */
class ReadMeter {
  readonly #passes = new Map<string, number>();

  constructor(private readonly onRead: (progress: ReadProgress) => void) {}

  async beginFiles(paths: readonly string[]): Promise<PassMeter> {
    let totalBytes: number | null = 0;
    for (const path of paths) {
      const found = path === "-" ? undefined : await factsOf(path);
      totalBytes = totalBytes !== null && found?.isFile() ? totalBytes + found.size : null;
    }
    const first = sourceName({ path: itemAt(paths, 0) });
    const source = paths.length === 1 ? first : `${first} and ${paths.length - 1} more`;
    return this.begin(source, { totalBytes });
  }

  begin(source: string, { totalBytes = null, totalRows = null }: Totals): PassMeter {
    const pass = (this.#passes.get(source) ?? 0) + 1;
    this.#passes.set(source, pass);
    const { onRead } = this;
    const started = process.uptime();
    let bytes = 0;
    let rows = 0;
    return {
      addBytes(count): void {
        bytes += count;
      },
      async *count<Batch extends Counted>(
        batches: AsyncIterable<Batch>,
      ): AsyncGenerator<Batch, void> {
        for await (const batch of batches) {
          rows += batch.rowCount;
          const seconds = process.uptime() - started;
          onRead({ source, pass, bytes, rows, totalBytes, totalRows, seconds });
          yield batch;
        }
      },
    };
  }
}

export type { ReadMeter };
