import { setImmediate } from "node:timers/promises";
import { deserialize, serialize } from "node:v8";
import { TemporaryFile } from "../support/temporary-file.js";
import type { Batches } from "./passes.js";
import { lazyCells, type ScannedCells, scanOf } from "./scanned-cells.js";
import { type Header, type RawTable, selectRows } from "./table.js";

/** What a short string and the pointer to it take in V8, besides its characters. */
const CELL_OVERHEAD_BYTES = 28;

/** Rows that can be read any number of times, a batch at a time. */
export interface RawRows extends Header, Batches<RawTable> {
  readonly rowCount: number;
  /** False once some are on disk. Nothing made from all of them should then be held either. */
  readonly isInMemory: boolean;
  /** For rows on other machines: `rowsAt`, done there. */
  select?(positions: Int32Array): RawRows;
}

interface StoreOptions {
  readonly memoryLimit?: number | undefined;
  /** Ends any pass over the rows. */
  readonly signal?: AbortSignal | undefined;
}

/** Scanned cells are kept as they are, so that strings made in one pass do not outlive it. */
type KeptBatch = Omit<RawTable, "cells"> & { readonly cells: RawTable["cells"] | ScannedCells };

function restore(kept: KeptBatch): RawTable {
  return { ...kept, cells: "codes" in kept.cells ? lazyCells(kept.cells) : kept.cells };
}

/** Keeps batches in memory up to a limit, and on disk beyond it. */
export class RowStore implements RawRows {
  readonly file: string;
  readonly names: readonly string[];
  rowCount = 0;
  readonly #options: StoreOptions;
  readonly #kept: (KeptBatch | { readonly offset: number; readonly length: number })[] = [];
  #bytesInMemory = 0;
  #overflow: TemporaryFile | undefined;

  constructor({ file, names }: Header, options: StoreOptions = {}) {
    this.file = file;
    this.names = names;
    this.#options = options;
  }

  get isInMemory(): boolean {
    return this.#overflow === undefined;
  }

  add(batch: RawTable): void {
    this.rowCount += batch.rowCount;
    const kept: KeptBatch = { ...batch, cells: scanOf(batch.cells) ?? batch.cells };
    if (this.isInMemory) {
      this.#bytesInMemory += estimateBytes(batch);
      if (this.#bytesInMemory <= (this.#options.memoryLimit ?? Number.POSITIVE_INFINITY)) {
        this.#kept.push(kept);
        return;
      }
    }
    this.#overflow ??= new TemporaryFile();
    const bytes = serialize({ ...kept, names: [] });
    this.#kept.push({ offset: this.#overflow.bytes, length: bytes.length });
    this.#overflow.append(bytes);
  }

  async *batches(): AsyncGenerator<RawTable, void> {
    for (const batch of this.batchesAtOnce()) {
      // Lets signals and the display have their turn.
      await setImmediate();
      this.#options.signal?.throwIfAborted();
      yield batch;
    }
  }

  *batchesAtOnce(): Generator<RawTable, void> {
    for (const kept of this.#kept) {
      if ("cells" in kept) {
        yield restore(kept);
      } else if (this.#overflow !== undefined) {
        const stored: KeptBatch = deserialize(this.#overflow.read(kept.offset, kept.length));
        yield restore({ ...stored, names: this.names });
      }
    }
  }

  /** Frees the disk space early. The rows cannot be read afterwards. */
  close(): void {
    this.#overflow?.close();
  }
}

function estimateBytes({ cells }: RawTable): number {
  const scanned = scanOf(cells);
  let bytes = 0;
  if (scanned !== undefined) {
    bytes = scanned.text.length + scanned.numbers.byteLength + scanned.codes.byteLength;
  }
  for (const column of scanned?.words ?? cells) {
    for (const cell of column) {
      bytes += cell.length + CELL_OVERHEAD_BYTES;
    }
  }
  return bytes;
}

/** The rows at some positions, which must rise. */
export function rowsAt(rows: RawRows, positions: Int32Array): RawRows {
  if (positions.length === rows.rowCount) {
    return rows;
  }
  if (rows.select !== undefined) {
    return rows.select(positions);
  }
  const firstRow = rows.partitioning?.firstRow ?? 0;
  const firstChosen = countBelow(positions, firstRow);
  async function* batches(): AsyncGenerator<RawTable, void> {
    let first = firstRow;
    let next = firstChosen;
    for await (const batch of positions.length === 0 ? [] : rows.batches()) {
      const chosen: number[] = [];
      const end = first + batch.rowCount;
      for (
        let position = positions[next] ?? end;
        position < end;
        position = positions[++next] ?? end
      ) {
        chosen.push(position - first);
      }
      first = end;
      if (chosen.length > 0) {
        yield chosen.length === batch.rowCount ? batch : selectRows(batch, chosen);
      }
    }
  }
  const { file, names, isInMemory } = rows;
  const partitioning = rows.partitioning && { ...rows.partitioning, firstRow: firstChosen };
  return { file, names, isInMemory, rowCount: positions.length, partitioning, batches };
}

function countBelow(rising: Int32Array, limit: number): number {
  const first = rising.findIndex((position) => position >= limit);
  return first < 0 ? rising.length : first;
}
