// Rows that stay on executors. Choosing some of them moves only their positions.

import type { RawRows } from "../../data/row-store.js";
import { type RawTable, selectRows } from "../../data/table.js";
import { itemAt } from "../../support/lists.js";
import type { Cluster, Dataset, Frame } from "../cluster.js";
import { type ExecutorTask, fromFrame, toFrame } from "../executor-task.js";
import { batchesOf, frameOf, type PartitionedRows } from "../rows/index.js";

/** The first input holds a frame of rising positions within the partition, the second the rows. */
export const chooseRows: ExecutorTask<null> = {
  name: "train.chooseRows",
  async *run(_, { inputs }) {
    let positions: Int32Array = new Int32Array();
    for await (const frame of itemAt(inputs, 0)) {
      positions = fromFrame(frame);
    }
    let [first, next] = [0, 0];
    for await (const batch of batchesOf(itemAt(inputs, 1))) {
      const chosen: number[] = [];
      const end = first + batch.rowCount;
      for (; (positions[next] ?? end) < end; next++) {
        chosen.push(itemAt(positions, next) - first);
      }
      first = end;
      if (chosen.length > 0) {
        yield frameOf(chosen.length === batch.rowCount ? batch : selectRows(batch, chosen));
      }
    }
  },
};

/** Positions among all rows, as positions within each partition. */
function byPartition(positions: Int32Array, rowCounts: readonly number[]): Int32Array[] {
  let [first, next] = [0, 0];
  return rowCounts.map((count) => {
    const [offset, start] = [first, next];
    first += count;
    while ((positions[next] ?? first) < first) {
      next++;
    }
    return positions.slice(start, next).map((position) => position - offset);
  });
}

export class RemoteRows implements RawRows {
  readonly isInMemory = false;
  readonly file: string;
  readonly names: readonly string[];
  readonly rowCount: number;
  #partitioned: Promise<PartitionedRows> | undefined;

  private constructor(
    private readonly holder: RowHolder,
    private readonly all: PartitionedRows,
    private readonly positions: Int32Array,
  ) {
    this.file = all.header.file;
    this.names = all.header.names;
    this.rowCount = positions.length;
  }

  static of(holder: RowHolder, all: PartitionedRows): RemoteRows {
    const count = all.rowCounts.reduce((total, rows) => total + rows, 0);
    const positions = new Int32Array(count).map((_, position) => position);
    const rows = new RemoteRows(holder, all, positions);
    rows.#partitioned = Promise.resolve(all);
    return rows;
  }

  select(chosen: Int32Array): RemoteRows {
    const positions = chosen.map((position) => itemAt(this.positions, position));
    return new RemoteRows(this.holder, this.all, positions);
  }

  partitioned(): Promise<PartitionedRows> {
    this.#partitioned ??= this.#choose();
    return this.#partitioned;
  }

  /** Brings the rows to this machine, a batch at a time. */
  async *batches(): AsyncGenerator<RawTable, void> {
    if (this.rowCount > 0) {
      yield* batchesOf(this.holder.cluster.collect((await this.partitioned()).dataset));
    }
  }

  async #choose(): Promise<PartitionedRows> {
    const { holder, all, file, names } = this;
    const { cluster } = holder;
    const parts = byPartition(this.positions, all.rowCounts);
    const positions = holder.hold(
      await cluster.scatter(parts.map((one): Frame[] => [toFrame(one)])),
    );
    const dataset = await cluster.map({ task: chooseRows, options: null }, positions, all.dataset);
    return { header: { file, names }, dataset, rowCounts: parts.map(({ length }) => length) };
  }
}

/** Remembers what executors keep for one run. */
export class RowHolder {
  readonly #held: Dataset[] = [];

  constructor(readonly cluster: Cluster) {}

  hold(dataset: Dataset): Dataset {
    this.#held.push(dataset);
    return dataset;
  }

  async release(): Promise<void> {
    // A cluster that has ended holds nothing, and must not hide why it ended.
    await Promise.allSettled(this.#held.splice(0).map((held) => this.cluster.release(held)));
  }
}
