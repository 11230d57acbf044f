// A pass over rows that may lie in partitions on other machines.

import { itemAt } from "../support/lists.js";

/** What can be learnt in parts. Merging into one that has learnt nothing gives an equal one. */
export interface Merging<Saved = unknown> {
  /** Plain data, as `structuredClone` copies it. */
  save(): Saved;
  /** Takes in what another learnt from the batches that follow this one's. */
  merge(saved: Saved): void;
}

/** Learns from batches. Those of later partitions can be learnt elsewhere, and merged in. */
export interface Mergeable<Batch, Saved = unknown> extends Merging<Saved> {
  add(batch: Batch): void;
  /** No further batch can change the result, so the pass may end. */
  isSettled?(): boolean;
}

/** How rows that lie in partitions are learnt from. */
export interface Partitioning {
  /** The position, among all rows, of the first that `batches` gives on this machine. */
  readonly firstRow: number;
  /** Leaves `summary` as all partitions would. `feed` gives it the rows on this machine. */
  gather(summary: Merging, feed: () => Promise<void>): Promise<void>;
}

/** Batches that can be read any number of times. */
export interface Batches<Batch> {
  /** With this, only `gather` may read the batches. Hand it on to whatever is made from them. */
  readonly partitioning?: Partitioning | undefined;
  batches(): AsyncIterable<Batch>;
}

/** Has a summary that has learnt nothing yet learn from every batch, wherever that lies. */
export async function gather<Batch>(
  rows: Batches<Batch>,
  summary: Mergeable<Batch>,
): Promise<void> {
  const feed = async (): Promise<void> => {
    for await (const batch of rows.batches()) {
      summary.add(batch);
      if (summary.isSettled?.()) {
        return;
      }
    }
  };
  await (rows.partitioning?.gather(summary, feed) ?? feed());
}

/** The same rows, with each batch changed as it is read. */
export function mapBatches<Batch, Changed>(
  rows: Batches<Batch>,
  change: (batch: Batch) => Changed,
): Batches<Changed> {
  async function* batches(): AsyncGenerator<Changed, void> {
    for await (const batch of rows.batches()) {
      yield change(batch);
    }
  }
  return { partitioning: rows.partitioning, batches };
}

/** The `save` and `merge` of a summary that is made of these. */
export function mergingOf(parts: readonly Merging[]): Merging<unknown[]> {
  return {
    save: () => parts.map((part) => part.save()),
    merge(saved) {
      for (const [index, part] of parts.entries()) {
        part.merge(itemAt(saved, index));
      }
    },
  };
}

/** Several summaries that share one pass. */
export function together<Batch>(parts: readonly Mergeable<Batch>[]): Mergeable<Batch, unknown[]> {
  return {
    ...mergingOf(parts),
    add(batch) {
      for (const part of parts) {
        part.add(batch);
      }
    },
  };
}

/** For a summary that has nothing to learn from the rows. */
export const LEARNS_NOTHING: Mergeable<unknown> = { ...mergingOf([]), add: () => undefined };

/** Some counts, the fields of an object, as a part of a summary. */
export function mergingCounts<Name extends string>(
  counts: Record<Name, number>,
): Merging<Record<Name, number>> {
  return {
    save: () => ({ ...counts }),
    merge(saved) {
      for (const name of Object.keys(saved) as Name[]) {
        counts[name] += saved[name];
      }
    },
  };
}

/** A set as a part of a summary. It takes no more once it has more than `enough`. */
export function mergingSet<Item>(
  set: Set<Item>,
  enough = Number.POSITIVE_INFINITY,
): Merging<Item[]> {
  return {
    save: () => [...set],
    merge(saved) {
      for (const item of saved) {
        if (set.size <= enough) {
          set.add(item);
        }
      }
    },
  };
}
