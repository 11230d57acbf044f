// A batch of rows as a frame.

import { lazyCells, type ScannedCells, scanOf } from "../../data/scanned-cells.js";
import type { Header, RawTable } from "../../data/table.js";
import type { Dataset, Frame } from "../cluster.js";
import { fromFrame, toFrame } from "../executor-task.js";

/** A table on the cluster. Its partitions, in order, hold the rows in order. */
export interface PartitionedRows {
  readonly header: Header;
  /** Each frame is a batch that is not empty: see `batchesOf`. */
  readonly dataset: Dataset;
  /** The rows in each partition. Some may have none. */
  readonly rowCounts: readonly number[];
}

interface PackedBatch extends Omit<RawTable, "cells"> {
  readonly cells: RawTable["cells"] | ScannedCells;
}

/** Scanned cells stay scanned, so that numbers are not parsed again. */
export function frameOf(batch: RawTable, key = 0): Frame {
  const packed: PackedBatch = { ...batch, cells: scanOf(batch.cells) ?? batch.cells };
  return toFrame(packed, key);
}

export function batchOf(frame: Pick<Frame, "bytes">): RawTable {
  const { cells, ...rest } = fromFrame<PackedBatch>(frame);
  return { ...rest, cells: "codes" in cells ? lazyCells(cells) : cells };
}

export async function* batchesOf(
  frames: AsyncIterable<Frame> | Iterable<Frame>,
): AsyncGenerator<RawTable, void> {
  for await (const frame of frames) {
    yield batchOf(frame);
  }
}
