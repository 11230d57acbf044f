import type { Weights } from "../graph/stored.js";
import type { Metrics } from "../metrics/names.js";
import type { UpdaterState } from "../model/zip.js";
import type { Network } from "../nn/network.js";
import type { SourceCell, Warning } from "../support/errors.js";
import type { Keepsake, RunState } from "./checkpoint-file.js";
import type { CheckpointFolder } from "./checkpoint-folder.js";
import type { Examples } from "./learner.js";
import type { Monitor } from "./monitor/monitor.js";
import type { TrainingOptions } from "./options.js";
import type { PlayRecord } from "./play.js";
import type { EpochRecord, StopReason, TrainingListeners } from "./progress.js";
import type { RemoteTraining } from "./remote/remote.js";

/** One number among a run's examples. */
export interface ExampleValue {
  readonly split: "train" | "validation";
  readonly role: "inputs" | "targets";
  /** The input's or the target's. */
  readonly name: string;
  readonly row: number;
  /** In a sequence input or a per-step target: the step of the series, from 0. */
  readonly step?: number;
  /** Its place within the example, or within the step. */
  readonly feature: number;
}

/** What a task hands on to training unchanged. */
export interface RunSettings extends TrainingListeners {
  readonly threads?: number;
  /** Stops training, which saves a checkpoint and then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Without it, no checkpoint is written. */
  readonly checkpoints?: CheckpointFolder;
  readonly resumed?: RunState;
  readonly monitor?: Monitor;
  /** Takes the steps of training elsewhere. */
  readonly remote?: RemoteTraining;
  /** Where to start from. Parameters that it lacks are initialised from the seed. */
  readonly weights?: Weights;
  /** The optimizer's state that goes with `weights`. */
  readonly updater?: UpdaterState;
  /** A report will be written, and needs examples from the held-out rows. */
  readonly wantsGallery?: boolean;
  /** For a run without epochs: it stops, as a listener would have it, after this share of its steps. */
  readonly stopAtShare?: number;
}

export interface TrainingRequest extends RunSettings {
  readonly network: Network;
  readonly options: TrainingOptions;
  readonly seed: number;
  readonly train: Examples;
  readonly validation?: Examples;
  /** For a monitor: the task's metrics on the validation examples, with these weights. */
  readonly scoreValidation?: (weights: Weights) => Metrics | Promise<Metrics>;
  /** Where a value came from. Undefined for one whose size means nothing, such as a category's index. */
  readonly locate?: (value: ExampleValue) => SourceCell | undefined;
}

/** Counts and times include those before a resumed checkpoint. */
export interface RunRecord {
  /** The number of whole epochs run. */
  readonly epochs: number;
  readonly steps: number;
  readonly samples: number;
  readonly stopReason: StopReason;
  /** The epoch whose weights early stopping kept. */
  readonly bestEpoch: number | null;
  readonly history: readonly EpochRecord[];
  /** Only for reinforcement learning. */
  readonly play?: PlayRecord;
  readonly trainSeconds: number;
  readonly warnings: readonly Warning[];
}

export interface TrainingOutcome extends RunRecord, Keepsake {}
