// A pass over rows that may lie in partitions on other machines.

/** Learns from batches. Those of later partitions can be learnt elsewhere, and merged in. */
export interface Mergeable<Batch, Saved = unknown> {
  add(batch: Batch): void;
  /** Plain data, as `structuredClone` copies it. */
  save(): Saved;
  /** Takes in what another learnt from the batches that follow this one's. */
  merge(saved: Saved): void;
}
