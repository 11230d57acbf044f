import type { Readable, Writable } from "node:stream";
import type { ConfigRequest } from "../config/request.js";
import type { ReadListeners } from "../data/progress.js";
import type { CrossValidation, FoldListeners } from "../experiment/cross-validation.js";
import type { ExperimentSummary } from "../experiment/summary.js";
import type { RuntimeName } from "../interop/runtimes/runtime.js";
import type { Findings, RequirementResult } from "../metrics/findings.js";
import type { Metrics } from "../metrics/names.js";
import type { LayerSummary } from "../model/manifest.js";
import type { OnSpark } from "../spark/request.js";
import type { SparkTrainingRecord } from "../spark/train/coordinator.js";
import type { Warning } from "../support/errors.js";
import type { ClassFigures, ColumnSummary, Evaluation, ModelOutline } from "../tasks/model.js";
import type { MemoryEstimate, PlaySummary, RowCounts } from "../tasks/plan.js";
import type { EpisodeFrame, FrameListener } from "../tasks/reinforcement/episodes.js";
import type { PlayRecord } from "../training/play.js";
import type { EpochRecord, StopReason, TrainingListeners } from "../training/progress.js";
import type { ForeignSummary } from "./import.js";

export type {
  ClassFigures,
  ColumnSummary,
  CrossValidation,
  Evaluation,
  ExperimentSummary,
  LayerSummary,
  Metrics,
  ModelOutline,
  RowCounts,
};

/** An experiment as the command line names it. */
export interface ExperimentRequest extends ConfigRequest, ReadListeners {
  /** Bytes, or a size such as `500MB`. Data beyond it goes to disk, with the same result. */
  readonly memoryLimit?: number | string;
  /** Read when the data path is `-`. Defaults to standard input. */
  readonly stdin?: Readable;
  /** Stops the work. The workflow then rejects with the signal's reason and writes no result. */
  readonly signal?: AbortSignal;
}

export interface TrainRequest extends ExperimentRequest, TrainingListeners, FoldListeners, OnSpark {
  /** Defaults to `NAME.zip` in the working directory. */
  readonly out?: string;
  readonly threads?: number;
  /** Goes on from the checkpoint beside `out`, if there is one. */
  readonly resume?: boolean;
  /** A model zip whose pipeline and weights to go on from. */
  readonly from?: string;
  /** Files to save the held-out evaluation in, as `evaluate` does. */
  readonly report?: readonly string[];
  /** Cross-validates in so many folds before it trains the model. */
  readonly folds?: number;
  /** Limits on the held-out rows, besides those of the config. */
  readonly require?: readonly string[];
  /** A folder to record the run in, such as `.lathe/runs`. Without it, nothing is recorded. */
  readonly runs?: string;
  /** Somebody watches the record, so more time may go into its statistics. */
  readonly watched?: boolean;
  /** Called once, when the data is loaded and training is about to begin. */
  readonly onStart?: (summary: ExperimentSummary) => void;
}

export interface TrainResult extends Pick<Findings, "intervals" | "bootstrap" | "slices"> {
  readonly model: string;
  /** The number of the run's record, or null if there is none. */
  readonly run: number | null;
  /** The files that `predict` and `evaluate` need as `--plugin`. */
  readonly plugins: readonly string[];
  readonly name: string;
  readonly task: string;
  readonly taskReason: string;
  readonly target: ModelOutline["target"];
  readonly decisions?: ModelOutline["decisions"];
  /** The number of whole epochs run, those before a resumed checkpoint included. */
  readonly epochs: number;
  readonly steps: number;
  readonly stopReason: StopReason;
  /** The steps that the checkpoint had done, or null for a run from the start. */
  readonly resumedAtStep: number | null;
  /** The epoch whose weights early stopping kept. */
  readonly bestEpoch: number | null;
  readonly parameters: number;
  readonly weightsSha256: string;
  readonly rows: RowCounts;
  readonly timing: {
    readonly loadSeconds: number;
    readonly trainSeconds: number;
    readonly samplesPerSecond: number;
  };
  /** Of the test split, else of the validation split, else null. */
  readonly metrics: Metrics | null;
  /** The whole evaluation that `metrics` comes from. */
  readonly evaluation: (Evaluation & { readonly split: "test" | "validation" }) | null;
  /** Null unless `folds` was given. */
  readonly crossValidation: CrossValidation | null;
  /** An unmet requirement is a result, not an error: the model is saved all the same. */
  readonly requirements: readonly RequirementResult[];
  readonly history: readonly EpochRecord[];
  /** Only with `spark`. */
  readonly spark?: SparkTrainingRecord;
  /** Only for reinforcement learning, which has neither epochs nor rows. */
  readonly play?: PlayRecord &
    Pick<PlaySummary, "environment" | "agent"> & {
      /** What `evaluate` needs as `environment`, if the zip cannot hold the environment. */
      readonly environmentConfig?: string;
    };
  readonly warnings: readonly Warning[];
}

export type CheckRequest = ExperimentRequest;

export interface CheckResult extends ExperimentSummary {
  /** The config with every default and inference filled in. */
  readonly config: Readonly<Record<string, unknown>>;
  /** The same, as YAML. */
  readonly configYaml: string;
  readonly memory: MemoryEstimate;
}

export interface ImportanceRequest {
  /** Ranks the source columns by permutation importance. The other keys imply it. */
  readonly importance?: boolean;
  /** Defaults to `logLoss`, or to `rmse` for a number. */
  readonly importanceMetric?: string;
  /** Defaults to 5. */
  readonly importanceRepeats?: number;
  readonly importanceSeed?: number;
}

export type { EpisodeFrame };

export interface EvaluateRequest extends ReadListeners, ImportanceRequest, OnSpark {
  readonly model: string;
  /** A path, or `-` for `stdin`. A policy takes none. */
  readonly data?: string;
  /** For a policy: how many episodes it plays. Defaults to 100. */
  readonly episodes?: number;
  /** For a policy: where it plays, as a name, YAML or a config file. Defaults to the zip's. */
  readonly environment?: string;
  /** For a policy: told of each moment of the first episode, which waits for it. */
  readonly onFrame?: FrameListener;
  /** Limits such as `accuracy>=0.85`. */
  readonly require?: readonly string[];
  /** Columns to break the results down by. */
  readonly slice?: readonly string[];
  /** A column whose rows of one value are resampled together. Defaults to `data.split.group`. */
  readonly group?: string;
  /** Decides the resamples, and a policy's episodes. Defaults to 1. */
  readonly seed?: number;
  /** A model zip to compare with on the same rows. */
  readonly baseline?: string;
  /** The files of the plugins whose transforms the baseline uses. */
  readonly baselinePlugin?: readonly string[];
  /** The metric that decides the comparison. */
  readonly metric?: string;
  /** The share of equally good models that may fail the comparison. Defaults to 0.05. */
  readonly level?: number;
  /** Files to save the result in, each in the form that its extension names. */
  readonly report?: readonly string[];
  /** The files of the plugins whose transforms the model uses. */
  readonly plugin?: readonly string[];
  readonly onBadRow?: "fail" | "skip";
  /** A CSV file for the bad rows, which are then skipped. */
  readonly rejects?: string;
  /** How the data is written, each as `key.path=value`: `schema.Age.decimal=,`, `data.format=tsv`. */
  readonly set?: readonly string[];
  readonly threads?: number;
  readonly signal?: AbortSignal;
  readonly stdin?: Readable;
}

export interface EvaluateResult extends Evaluation, Findings {
  readonly task: string;
  /** Rows left out, each named in a warning. */
  readonly rejected: number;
  /** An unmet requirement is a result, not an error. */
  readonly requirements: readonly RequirementResult[];
  readonly warnings: readonly Warning[];
}

export interface PredictRequest extends ReadListeners, OnSpark {
  readonly model: string;
  /** A path. Absent or `-` means `stdin`. */
  readonly data?: string | readonly string[];
  /** Columns to copy to the output as they were written. */
  readonly keep?: readonly string[];
  /** Writes this layer's activations in place of the predictions. `out` may then be a `.npy`. */
  readonly layer?: string;
  /** For doc2vec: writes so many of the nearest training documents instead. */
  readonly nearest?: number;
  /** For detection: a folder that gets each picture with its boxes drawn. */
  readonly draw?: string;
  /** What runs `model`. Any but Lathe takes its own kind of file, and arrays. */
  readonly runtime?: RuntimeName;
  /** For arrays: how many examples run at once. */
  readonly batchSize?: number;
  /** For a forecaster: writes the forecasts within the data, in place of those after its end. */
  readonly rolling?: boolean;
  /** Adds what each source column contributes to the prediction. */
  readonly explain?: boolean;
  /** Defaults to `jsonl` when `out` ends in `.jsonl`, else to `csv`. */
  readonly format?: "csv" | "jsonl" | "parquet";
  /** A path. Absent or `-` means `stdout`. */
  readonly out?: string;
  readonly onBadRow?: "fail" | "skip";
  /** A CSV file for the bad rows, which are then skipped. */
  readonly rejects?: string;
  /** How the data is written, each as `key.path=value`: `schema.Age.decimal=,`, `data.format=tsv`. */
  readonly set?: readonly string[];
  /** Leaves cells that a spreadsheet would run as formulas unescaped. */
  readonly verbatim?: boolean;
  /** The files of the plugins whose transforms the model uses. */
  readonly plugin?: readonly string[];
  readonly threads?: number;
  readonly signal?: AbortSignal;
  readonly stdin?: Readable;
  readonly stdout?: Writable;
  /** Receives each skipped row as it is met. Without it, they are listed in `warnings`. */
  readonly onSkippedRow?: (warning: Warning) => void;
}

export interface PredictResult {
  readonly task: string;
  /** Null when the predictions went to `stdout`. */
  readonly out: string | null;
  readonly rows: { readonly read: number; readonly written: number; readonly rejected: number };
  readonly warnings: readonly Warning[];
}

export interface InspectRequest {
  readonly model: string;
}

export interface InspectResult extends ModelOutline {
  readonly model: string;
  readonly name: string;
  readonly formatVersion: number;
  /** Only for an imported model without a pipeline. */
  readonly tensors?: Pick<ForeignSummary, "inputs" | "outputs">;
  readonly task: string;
  readonly layers: readonly LayerSummary[];
  readonly parameters: number;
  readonly weightsSha256: string;
  readonly dataFingerprint: string;
  readonly entries: readonly {
    readonly name: string;
    readonly bytes: number;
    readonly sha256: string;
  }[];
  readonly config: Readonly<Record<string, unknown>>;
  readonly configYaml: string;
}
