// A worker's part of the very batches that one machine would take.

import type { BatchLoop } from "../../engine/batch-loop.js";
import type { Session, Sizes } from "../../engine/session.js";
import { BATCH, TIME } from "../../graph/dims.js";
import { LENGTHS, lengthsOf } from "../../graph/series.js";
import { bytesOf } from "../../support/bytes.js";
import { itemAt } from "../../support/lists.js";
import { buffersOf } from "../../training/examples.js";
import { LOSS } from "../../training/training-program.js";
import type { Blueprint } from "./blueprint.js";
import type { Shard } from "./shards.js";

interface RowFeed {
  readonly source: Uint8Array;
  readonly destination: Uint8Array;
  /** Only if the source holds the steps of series. */
  readonly stepBytes: number | undefined;
}

export interface GatheredBatch {
  /** Those of the batch's rows that lie in this shard. There may be none. */
  readonly rows: number;
  readonly combinedRows: number;
  readonly sizes: Sizes;
}

export class CombinedBatches {
  /** Over all rows and with no examples: it only tells the order. */
  private readonly order: BatchLoop;
  /** By position, the row of the shard, or -1. */
  private readonly ownRows: Int32Array;
  private readonly feeds: readonly RowFeed[];

  constructor(
    session: Session,
    { rows, batchSize, seed, shuffle, series, offsets }: Blueprint,
    private readonly shard: Shard,
  ) {
    this.order = session.batchLoop({
      rows,
      batchSize,
      examples: new Map(),
      series: series && offsets && { ...series, offsets },
      shuffle: shuffle ? { seed, purpose: "shuffle" } : undefined,
      lossEntry: "gradients",
      figures: LOSS,
    });
    this.ownRows = new Int32Array(rows).fill(-1);
    for (const [row, position] of shard.positions.entries()) {
      this.ownRows[position] = row;
    }
    const sources = buffersOf(shard.examples);
    if (shard.examples.offsets !== undefined) {
      sources.set(LENGTHS, lengthsOf(shard.examples.offsets));
    }
    this.feeds = [...sources]
      .filter(([name]) => session.has(name))
      .map(([name, source]) => ({
        source: bytesOf(source),
        destination: bytesOf(session.memory(name)),
        stepBytes: series?.stepBytes.get(name),
      }));
  }

  /** Copies the shard's rows of a step's batch to where the Program reads them. */
  gather(step: number): GatheredBatch {
    const { rows: combined, time } = this.order.batchAt(step);
    const rows = combined.map((at) => itemAt(this.ownRows, at)).filter((row) => row !== -1);
    for (const feed of this.feeds) {
      this.copy(feed, rows, time);
    }
    const sizes = { [BATCH]: rows.length, [TIME]: time };
    return { rows: rows.length, combinedRows: combined.length, sizes };
  }

  private copy({ source, destination, stepBytes }: RowFeed, rows: Int32Array, time: number): void {
    const { offsets, rows: shardRows } = this.shard.examples;
    let rowBytes = source.length / shardRows;
    let startOf = (row: number): number => row * rowBytes;
    if (stepBytes !== undefined && offsets !== undefined) {
      rowBytes = time * stepBytes;
      startOf = (row) => itemAt(offsets, row) * stepBytes;
      destination.fill(0, 0, rows.length * rowBytes);
    }
    for (const [index, row] of rows.entries()) {
      destination.set(source.subarray(startOf(row), startOf(row + 1)), index * rowBytes);
    }
  }
}
