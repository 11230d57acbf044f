import type { Readable, Writable } from "node:stream";
import type { Warning } from "../support/errors.js";
import type { EpochRecord, TrainingProgress } from "../training/progress.js";

/** Metric name to value. A metric that is undefined for the data is null. */
export type Metrics = Readonly<Record<string, number | null>>;

export interface ClassFigures {
  readonly label: string;
  /** The number of rows whose true class this is. */
  readonly support: number;
  readonly precision: number | null;
  readonly recall: number | null;
  readonly f1: number | null;
}

/** How well a model did on some rows. The class fields are null for a task without classes. */
export interface Evaluation {
  readonly rows: number;
  readonly metrics: Metrics;
  readonly classes: readonly string[] | null;
  /** Of two classes, the one that precision, recall, f1, auc and auprc describe. */
  readonly positiveClass: string | null;
  /** Rows are the true classes, columns the predicted ones. */
  readonly confusion: readonly (readonly number[])[] | null;
  readonly perClass: readonly ClassFigures[] | null;
}

export interface ColumnSummary {
  readonly name: string;
  readonly type: string;
  readonly role: "input" | "target" | "unused";
}

export interface LayerSummary {
  readonly name: string;
  readonly type: string;
  readonly outputShape: readonly (number | string)[];
  readonly parameters: number;
}

/** `read` is the sum of the others. */
export interface RowCounts {
  readonly read: number;
  readonly rejected: number;
  readonly train: number;
  readonly validation: number;
  readonly test: number;
}

/** An experiment as the command line names it. Paths are relative to the working directory. */
export interface ExperimentRequest {
  /** A config (.yaml, .yml or .json) or, with `target`, a data file. */
  readonly source: string;
  readonly target?: string;
  readonly task?: string;
  /** Replaces `data.path`. */
  readonly data?: string;
  /** Overrides, each written `key.path=value`. */
  readonly set?: readonly string[];
  readonly seed?: number;
  /** Read when the data path is `-`. Defaults to standard input. */
  readonly stdin?: Readable;
}

/** What is about to be trained. */
export interface ExperimentSummary {
  readonly name: string;
  readonly task: string;
  /** Why this task, as a phrase: `"species" holds text`. */
  readonly taskReason: string;
  readonly target: string;
  readonly rows: RowCounts;
  readonly schema: readonly ColumnSummary[];
  /** The network's inputs, after the transforms. */
  readonly features: readonly string[];
  readonly classes: readonly string[] | null;
  readonly layers: readonly LayerSummary[];
  readonly parameters: number;
  readonly warnings: readonly Warning[];
}

export interface TrainRequest extends ExperimentRequest {
  /** Defaults to `NAME.zip` in the working directory. */
  readonly out?: string;
  readonly threads?: number;
  /** Stops training. The workflow then rejects with the signal's reason and writes nothing. */
  readonly signal?: AbortSignal;
  /** Called once, when the data is loaded and training is about to begin. */
  readonly onStart?: (summary: ExperimentSummary) => void;
  readonly onProgress?: (progress: TrainingProgress) => void;
}

export interface TrainResult {
  readonly model: string;
  readonly name: string;
  readonly task: string;
  readonly taskReason: string;
  readonly target: string;
  /** The number of epochs run. */
  readonly epochs: number;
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
  readonly history: readonly EpochRecord[];
  readonly warnings: readonly Warning[];
}

export type CheckRequest = ExperimentRequest;

export interface CheckResult extends ExperimentSummary {
  /** The config with every default and inference filled in. */
  readonly config: Readonly<Record<string, unknown>>;
  /** The same, as YAML. */
  readonly configYaml: string;
  readonly memory: {
    readonly dataBytes: number;
    readonly parameterBytes: number;
    readonly workingBytes: number;
    readonly totalBytes: number;
  };
}

export interface EvaluateRequest {
  readonly model: string;
  /** A path, or `-` for `stdin`. */
  readonly data: string;
  /** Limits such as `accuracy>=0.85`. */
  readonly require?: readonly string[];
  readonly onBadRow?: "fail" | "skip";
  readonly threads?: number;
  readonly signal?: AbortSignal;
  readonly stdin?: Readable;
}

export interface EvaluateResult extends Evaluation {
  readonly task: string;
  /** Rows left out, each named in a warning. */
  readonly rejected: number;
  /** An unmet requirement is a result, not an error. */
  readonly requirements: readonly {
    readonly expression: string;
    readonly value: number | null;
    readonly passed: boolean;
  }[];
  readonly warnings: readonly Warning[];
}

export interface PredictRequest {
  readonly model: string;
  /** A path. Absent or `-` means `stdin`. */
  readonly data?: string;
  /** Columns to copy to the output as they were written. */
  readonly keep?: readonly string[];
  /** Defaults to `jsonl` when `out` ends in `.jsonl`, else to `csv`. */
  readonly format?: "csv" | "jsonl";
  /** A path. Absent or `-` means `stdout`. */
  readonly out?: string;
  readonly onBadRow?: "fail" | "skip";
  /** Leaves cells that a spreadsheet would run as formulas unescaped. */
  readonly verbatim?: boolean;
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

export interface InspectResult {
  readonly model: string;
  readonly name: string;
  readonly formatVersion: number;
  readonly task: string;
  readonly target: string;
  readonly classes: readonly string[] | null;
  readonly positiveClass: string | null;
  readonly schema: readonly ColumnSummary[];
  readonly features: readonly string[];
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

// Each workflow lives in the file of its name and takes one request:
//   train.ts     train(request: TrainRequest): Promise<TrainResult>
//   check.ts     check(request: CheckRequest): Promise<CheckResult>
//   evaluate.ts  evaluate(request: EvaluateRequest): Promise<EvaluateResult>
//   predict.ts   predict(request: PredictRequest): Promise<PredictResult>
//   inspect.ts   inspect(request: InspectRequest): Promise<InspectResult>
