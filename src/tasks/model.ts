// A trained model, as every task opens one: what it reads, and what it gives.

import type { Readable } from "node:stream";
import type { ImageList, Uploads } from "../data/images/types.js";
import type { Intake } from "../data/intake.js";
import type { LaterFileOptions } from "../data/later-file.js";
import type { DataLog } from "../data/log.js";
import type { SeriesFiles } from "../data/sequences/types.js";
import type { OpenPartition, SourceOptions } from "../data/source.js";
import type { RawTable } from "../data/table.js";
import type { OutputColumn } from "../data/writers/index.js";
import type { DecisionSummary } from "../decisions/summary.js";
import type { EngineRuntime } from "../interop/runtimes/engine.js";
import type { ScoreDistribution } from "../metrics/anomaly.js";
import type { StepScores } from "../metrics/forecast.js";
import type { Importance, ImportanceSettings } from "../metrics/importance.js";
import type { Metrics } from "../metrics/names.js";
import type { Scorecard } from "../metrics/scorecard.js";
import type { ActionSpace } from "../rl/environments/environment.js";
import type { Choice } from "../support/registry.js";
import type { PartedEvaluation } from "./evaluation-parts.js";
import type { Gallery } from "./gallery.js";
import type { EpisodeSource, FrameListener } from "./reinforcement/episodes.js";
import type { LiveSeries } from "./sequences/live-types.js";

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
