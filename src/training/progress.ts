/** Losses are means over rows, without the L1 and L2 penalties. */
export interface EpochRecord {
  /** Counts from 1. */
  readonly epoch: number;
  readonly loss: number;
  readonly validationLoss?: number;
}

export interface TrainingProgress {
  /** The epoch under way, counted from 1. */
  readonly epoch: number;
  readonly epochs: number;
  /** The steps done, of `steps` in all epochs. */
  readonly step: number;
  readonly steps: number;
  readonly seconds: number;
  readonly samplesPerSecond: number;
  /** The mean so far in this epoch. */
  readonly loss: number;
  readonly history: readonly EpochRecord[];
}
