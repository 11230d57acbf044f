// The training side of a task: from a config to a plan, and from a plan to a trained model.

import type { Readable } from "node:stream";
import type * as z from "zod";
import type { ColumnStatistics } from "../data/drift/statistics.js";
import type { ReadListeners } from "../data/progress.js";
import type { RawRows } from "../data/row-store.js";
import type { SplitUse } from "../data/splits/request.js";
import type { Stage } from "../data/stages.js";
import type { Scorecard } from "../metrics/scorecard.js";
import type { LayerSummary } from "../model/manifest.js";
import type { ModelContents, SavedModel } from "../model/zip.js";
import type { Subject, SubjectSettings } from "../profiling/subject.js";
import type { ConfigPath, Warning } from "../support/errors.js";
import type { RunRecord, RunSettings } from "../training/request.js";
import type { Gallery } from "./gallery.js";
import type { Evaluation, ModelOutline } from "./model.js";
import type { TableHost } from "./table/host.js";
import type { Task } from "./task.js";

/** Several tasks may share one. */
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
  /** The environment is the user's own code, which the model zip leaves out. */
  readonly runsCode?: true;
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
