import type { Readable } from "node:stream";
import type * as z from "zod";
import type { ColumnStatistics } from "../data/drift/statistics.js";
import type { ImageList, Uploads } from "../data/images/types.js";
import type { Intake } from "../data/intake.js";
import type { LaterFileOptions } from "../data/later-file.js";
import type { DataLog } from "../data/log.js";
import type { ReadListeners } from "../data/progress.js";
import type { RawRows } from "../data/row-store.js";
import type { SeriesFiles } from "../data/sequences/types.js";
import type { OpenPartition, SourceOptions } from "../data/source.js";
import type { SplitUse } from "../data/splits/request.js";
import type { Stage } from "../data/stages.js";
import type { RawTable } from "../data/table.js";
import type { OutputColumn } from "../data/writers/index.js";
import type { DecisionSummary } from "../decisions/summary.js";
import type { EngineRuntime } from "../interop/runtimes/engine.js";
import type { ScoreDistribution } from "../metrics/anomaly.js";
import type { StepScores } from "../metrics/forecast.js";
import type { Importance, ImportanceSettings } from "../metrics/importance.js";
import type { Metrics } from "../metrics/names.js";
import type { Scorecard } from "../metrics/scorecard.js";
import type { LayerSummary } from "../model/manifest.js";
import type { ModelContents, SavedModel } from "../model/zip.js";
import type { Subject, SubjectSettings } from "../profiling/subject.js";
import type { ActionSpace } from "../rl/environments/environment.js";
import type { ConfigPath, Warning } from "../support/errors.js";
import type { Choice, Definition } from "../support/registry.js";
import type { RunRecord, RunSettings } from "../training/request.js";
import type { PartedEvaluation } from "./evaluation-parts.js";
import type { Gallery } from "./gallery.js";
import type { DataKind } from "./kinds/kind.js";
import type { EpisodeSource, FrameListener } from "./reinforcement/episodes.js";
import type { LiveSeries } from "./sequences/live-types.js";
import type { TableHost } from "./table/host.js";

export type { RunSettings };

/**
 * What a model is for. Workflows reach all that differs between tasks through this interface.
 * `predict` imports every task, so a task's file imports nothing that only training needs.
 */
export interface Task extends Definition {
  /** The config keys that belong to this task alone. */
  readonly options: z.ZodObject;
  /** It learns from the inputs alone. */
  readonly needsNoTarget?: boolean;
  /** It makes its own examples, so its trainer is the same for every kind of data. */
  readonly readsNoData?: boolean;
  /** It has a training loop of its own, whose steps cannot be taken on a cluster. */
  readonly trainsOnOneMachine?: boolean;
  open(saved: SavedModel, settings: EngineSettings): Promise<Model>;
  /** For a task whose vectors come from no graph: what `predict --layer` runs. */
  openLayer?(saved: SavedModel, layer: string, settings: EngineSettings): Promise<Predicting>;
  /** What `predict --nearest` runs. */
  openNearest?(saved: SavedModel, count: number, settings: EngineSettings): Promise<Predicting>;
  loadTrainer(kind: DataKind): Promise<Trainer>;
}

type Predicting = Pick<Model, "predict">;

/** Settings that change how fast a result comes, never the result. */
export interface EngineSettings {
  readonly threads?: number | undefined;
}

export interface ColumnSummary {
  readonly name: string;
  readonly type: string;
  readonly role: "input" | "target" | "weight" | "unused";
}

export interface InputSummary {
  readonly name: string;
  readonly encoding: "values" | "index" | "image";
  readonly features: readonly string[];
  /** Only for images: height, width and channels. */
  readonly shape?: readonly number[];
}

export interface TargetSummary {
  readonly name: string;
  /** The task that this target would have alone. */
  readonly task: string;
  readonly classes: readonly string[] | null;
  readonly positiveClass: string | null;
}

/** What goes into a model and what comes out. */
export interface ModelOutline {
  /** An empty list for a model without one. */
  readonly target: string | readonly string[];
  /** Only for several targets. `classes` and `positiveClass` are then null. */
  readonly targets?: readonly TargetSummary[];
  /** Only for named inputs. */
  readonly inputs?: readonly InputSummary[];
  readonly schema: readonly ColumnSummary[];
  /** The network's inputs, after the transforms. */
  readonly features: readonly string[];
  /** For a multi-label model, its labels. */
  readonly classes: readonly string[] | null;
  readonly positiveClass: string | null;
  /** The figures that each class has, where they are not a classifier's. */
  readonly classFigures?: readonly string[];
  /** Only for a policy, whose `classes` are the names of discrete actions. */
  readonly actions?: ActionSpace;
  /** Only with a calibration, a threshold or an interval. */
  readonly decisions?: readonly DecisionSummary[];
}

/** A trained model, ready for data. Both methods read their source a batch at a time. */
export interface Model {
  readonly outline: ModelOutline;
  /** What `predict` wants in `DataSource.rows`. Absent for a model that takes only tensors. */
  readonly intake?: Intake | undefined;
  /** Only for an imported model, which takes tensors of any shape and type. */
  readonly tensors?: EngineRuntime;
  /** The most examples that it predicts at once, if that is not the usual number. */
  readonly batchSize?: number | undefined;
  /** Only for a policy, which is scored on `DataSource.episodes`: where it was trained. */
  readonly environment?: Choice;
  /** The keys of an evaluation's `metrics`. */
  readonly metricNames: readonly string[];
  predict(source: DataSource, keep: readonly string[], log: DataLog): Promise<Predictions>;
  /** For a forecaster: the forecasts within the data, which `evaluate` scores. */
  predictRolling?: Model["predict"];
  /** For a detector: also draws each picture's boxes into a folder. */
  predictDrawing?(folder: string): Model["predict"];
  /** For a model of a table's rows: the predictions, and what each column contributes to them. */
  readonly predictExplained?: Model["predict"] | undefined;
  /** `evaluate` can give the `importance` of its columns. */
  readonly ranksColumns?: boolean;
  /** Gives undefined unless its examples are series. */
  openSeries?(): Promise<LiveSeries | undefined>;
  evaluate(
    source: DataSource,
    log: DataLog,
    wanted?: EvaluationWanted,
  ): Promise<IllustratedEvaluation>;
  /** Only where each example is scored by itself, so that a cluster can share them out. */
  readonly partedEvaluation?: PartedEvaluation;
}

export interface EvaluationWanted {
  readonly gallery?: boolean;
  readonly importance?: ImportanceSettings | undefined;
  /** Columns of the source whose cells the scorecard is to hold. */
  readonly keep?: readonly string[];
  /** For a policy: told of each moment of the first episode. */
  readonly onFrame?: FrameListener | undefined;
}

export interface IllustratedEvaluation extends Evaluation {
  /** Without one there are no intervals, slices or baselines. */
  readonly scorecard?: Scorecard;
  /** Examples for a report, if they were wanted. */
  readonly gallery?: Gallery | undefined;
  readonly importance?: Importance | undefined;
}

export interface DataSource {
  /** A path, or `-` for `stdin`. */
  readonly path: string;
  /** Read in place of the path, as training wrote its cells. Their own `file` names them. */
  readonly rows?: RawTable | undefined;
  /** Read in place of the paths: the part of them that one executor has. */
  readonly partition?: OpenPartition | undefined;
  /** As `partition`, for a model of pictures. `list` finds all those of the paths. */
  readonly pictures?: ((list: () => Promise<ImageList>) => Promise<ImageList>) | undefined;
  /** As `partition`, for a model that takes a file for each series. */
  readonly seriesFiles?: ((all: SourceOptions) => Promise<SeriesFiles>) | undefined;
  /** Played in place of the path, by a policy. */
  readonly episodes?: EpisodeSource | undefined;
  /** Where this is given, a file that a row names is looked for here and never on disk. */
  readonly uploads?: Uploads | undefined;
  /** Further paths, which are read after it. */
  readonly morePaths?: readonly string[] | undefined;
  /** How the file is written, where detection cannot tell. */
  readonly reading?: LaterFileOptions | undefined;
  readonly stdin?: Readable | undefined;
  readonly signal?: AbortSignal | undefined;
  /** Told of the files that the rows name, such as images, before those are read. */
  readonly onNamedFiles?: ((paths: readonly string[]) => Promise<void>) | undefined;
}

export interface Predictions {
  /** The columns that come before the kept ones, such as an image's path. */
  readonly leading: readonly string[];
  /** The names of the model's outputs. */
  readonly names: readonly string[];
  /** Those of them that hold text, besides a predicted class. */
  readonly textOutputs?: readonly string[];
  /** If the outputs are a layer's activations: the shape of one example's. */
  readonly layerShape?: readonly number[];
  /** The rows of the source, where they are not one for each row written. */
  readonly rowsRead?: number;
  /** Each batch holds the leading columns, the kept ones and the outputs, in input order. */
  readonly batches: AsyncIterable<{ readonly rows: number; readonly columns: OutputColumn[] }>;
  /** Lets go of the source, whether or not it was read to its end. */
  close(): void;
}

export interface ClassFigures {
  readonly label: string;
  /** The number of rows whose true class this is. */
  readonly support: number;
  readonly precision: number | null;
  readonly recall: number | null;
  readonly f1: number | null;
  /** Only for detection, where `support` counts objects. */
  readonly map50?: number | null;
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
  /** Only for a forecast: the metrics at each step ahead. */
  readonly perStep?: readonly StepScores[];
  /** Only for a policy: what `rows` counts, and from `evaluate`, how each episode went. */
  readonly unit?: "episode";
  readonly episodes?: readonly { readonly return: number; readonly length: number }[];
  /** Only for an autoencoder. */
  readonly scores?: ScoreDistribution;
  /** Only for several targets: each one's own evaluation. The class fields above are then null. */
  readonly targets?: readonly (Evaluation & TargetSummary)[];
}

/** The training side of a task. Several tasks may share one. */
export interface Trainer<Options = unknown> {
  /** The config keys that it reads, besides those of the task. */
  readonly options: z.ZodObject;
  /** Reads the data and settles all that the config left open. Trains nothing. */
  plan(options: Options, context: PlanContext): Promise<Plan>;
}

export interface PlanContext extends ReadListeners, SplitUse {
  readonly seed: number;
  /** The bytes of data to hold in memory. It changes no result. */
  readonly memoryLimit: number;
  /** The model to go on from. Its pipeline is used as it is, and nothing is fitted. */
  readonly base?: SavedModel | undefined;
  /** Holds a table's rows, if a cluster does. */
  readonly tables?: TableHost | undefined;
  readonly stdin?: Readable | undefined;
  readonly signal?: AbortSignal | undefined;
  /** Whether the user gave this key, rather than a default. */
  isWritten(key: ConfigPath): boolean;
  /** The file that this key names, relative to the working directory. */
  filePath(key: ConfigPath): string;
}

/** `read` is the sum of the others. */
export interface RowCounts {
  readonly read: number;
  readonly rejected: number;
  readonly train: number;
  readonly validation: number;
  readonly test: number;
  /** Those of classes that the task does not learn from. */
  readonly excluded?: number;
  /** With `data.prepare`: read + added = dropped + merged + rejected + the three splits. */
  readonly prepared?: { readonly added: number; readonly dropped: number; readonly merged: number };
}

export interface PlaySummary {
  /** Names, as their registries have them. */
  readonly environment: string;
  readonly agent: string;
  readonly steps: number;
  /** The fresh episodes that the metrics come from. */
  readonly testEpisodes: number;
}

export interface MemoryEstimate {
  readonly dataBytes: number;
  readonly parameterBytes: number;
  readonly workingBytes: number;
  readonly totalBytes: number;
}

/** An experiment with its data loaded and every choice made. */
export interface Plan {
  readonly task: Task;
  /** What in the data led to this task, as a phrase. Null if the config named it. */
  readonly inferredBecause: string | null;
  readonly outline: ModelOutline;
  readonly metricNames: readonly string[];
  readonly rows: RowCounts;
  /** Only for reinforcement learning, which has no rows. */
  readonly play?: PlaySummary;
  /** For a table: the rows of the split that is evaluated, as they were written. */
  readonly heldOutRows?: RawRows | undefined;
  /** For a table: what later data is compared with to find drift. */
  readonly describeColumns?: (() => Promise<ColumnStatistics>) | undefined;
  /** The columns after each step of the ETL. */
  readonly stages: readonly Stage[];
  /** Changes whenever the training data does. */
  readonly dataFingerprint: string;
  readonly layers: readonly LayerSummary[];
  /** With a base: by layer, whether its weights are frozen, kept or new. */
  readonly weights?: Readonly<Record<string, string>> | undefined;
  readonly warnings: readonly Warning[];
  /** The trainer's and the task's keys, with every default and inference filled in. */
  readonly config: Readonly<Record<string, unknown>>;
  /** The same without file paths, as the zip holds it. */
  readonly storedConfig: Readonly<Record<string, unknown>>;
  estimateMemory(): MemoryEstimate;
  /** A step of training on the first batch, ready to be timed. */
  firstStep(settings: SubjectSettings): Promise<Subject>;
  train(settings: RunSettings): Promise<Trained>;
}

export interface Trained extends RunRecord {
  readonly contents: Pick<
    ModelContents,
    "pipeline" | "graph" | "weights" | "updater" | "decision" | "base"
  >;
  /** As they were fitted. */
  readonly decisions?: ModelOutline["decisions"];
  /** On the test split, else on the validation split, else null. */
  readonly evaluation: (Evaluation & { readonly split: "test" | "validation" }) | null;
  /** The same evaluation row by row. */
  readonly scorecard?: (() => Scorecard) | undefined;
  /** Examples from that split for a report, if they were wanted. */
  readonly gallery?: Gallery | undefined;
}
