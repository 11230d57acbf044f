import type { PlayProgress } from "./play.js";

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
  /** The run's own list, which goes on growing: copy it to keep this moment's. */
  readonly history: readonly EpochRecord[];
  /** Only for reinforcement learning, which has no epochs. Its samples are its steps. */
  readonly play?: PlayProgress;
}

/** Why a run ended: it ran all its epochs or steps, or one of these ended it sooner. A frozen one takes no step. */
export type StopReason =
  | "epochs"
  | "steps"
  | "earlyStopping"
  | "targetLoss"
  | "targetReturn"
  | "timeLimit"
  | "listener"
  | "frozen";

export interface CheckpointRecord {
  readonly file: string;
  /** The steps and the whole epochs done. */
  readonly step: number;
  readonly epochs: number;
}

export interface TrainingControl {
  /** Ends training soon, as a finished run whose model is saved. */
  stop(): void;
}

/** None of them changes the weights, unless it asks to stop. */
export interface TrainingListeners {
  /** Called about ten times a second, and for each epoch that is validated. */
  readonly onProgress?: (progress: TrainingProgress, control: TrainingControl) => void;
  /** Called after each epoch and its validation, before the next step. */
  readonly onEpochEnd?: (record: EpochRecord, control: TrainingControl) => void;
  /** Called when a checkpoint is safely on disk. */
  readonly onCheckpoint?: (checkpoint: CheckpointRecord, control: TrainingControl) => void;
}
