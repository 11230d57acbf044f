// What a kind of data (a table, images) gives to any task.

import type * as z from "zod";
import type { Picture } from "../../data/images/types.js";
import type { Intake } from "../../data/intake.js";
import type { DataLog, RowProblem } from "../../data/log.js";
import type { Stage } from "../../data/stages.js";
import type { Table } from "../../data/table.js";
import type { TargetCodec, ValueRule } from "../../data/target.js";
import type { KindAskedFor } from "../../data/target-kind.js";
import type { NetworkInput } from "../../nn/blueprint.js";
import type { NetworkOptions } from "../../nn/network.js";
import type { ConfigPath, SourceCell } from "../../support/errors.js";
import type { ExampleValue } from "../../training/request.js";
import type { DataSource, ModelOutline } from "../model.js";
import type { Plan, PlanContext, RowCounts } from "../plan.js";
import type { TextCodec } from "../text/codec.js";
import type { SharedOptions } from "./options.js";

/** `predict` imports every kind, so an entry loads its code only when it is asked for. */
export interface DataKind {
  /** As pipeline.json records it. */
  readonly name: string;
  /** For the reference. */
  readonly title: string;
  claims(config: UncheckedConfig): Promise<boolean>;
  importLoader(): Promise<DataLoader>;
  /** Refuses a pipeline.json that is damaged or too new. */
  openPipeline(stored: unknown, file: string): Promise<FittedPipeline>;
}

/** A config before its schema is known. */
export interface UncheckedConfig {
  valueAt(key: ConfigPath): unknown;
  filePath(key: ConfigPath): string;
}

/** Each array holds `count` examples one after another. */
export interface ExampleBatch {
  readonly count: number;
  readonly inputs: Readonly<Record<string, Float32Array | Uint8Array>>;
  /** By target: class indices, or values in its own units. Empty unless targets were asked for. */
  readonly truth: ReadonlyMap<string, Float64Array>;
  /** The cells of the pipeline's leading columns, and then of the kept ones. */
  readonly columns: readonly (readonly string[])[];
  /** For a pipeline with `sourceColumns`: the values of those. */
  readonly sources?: Table | undefined;
  /**
   * For sequences: the step at which each example starts, and then the number of all steps. Each
   * input then holds the steps of all examples one after another, with no padding.
   */
  readonly offsets?: Int32Array | undefined;
  /** With `offsets`: each series as messages name it. */
  readonly keys?: readonly string[] | undefined;
  /** With `offsets`: the inputs that hold one value for each example all the same. */
  readonly staticInputs?: readonly string[] | undefined;
  /** With `offsets`: `truth` holds a value for each step, NaN where the step has no label. */
  readonly truthPerStep?: boolean | undefined;
  /** With `offsets`: `columns` hold a cell for each step. */
  readonly columnsPerStep?: boolean | undefined;
  originOf(example: number): RowProblem["at"];
}

export interface ExampleStream {
  /** The source as messages name it. */
  readonly file: string;
  readonly batches: AsyncIterable<ExampleBatch>;
  /** Lets go of the source, whether or not it was read to its end. */
  close(): void;
}

export interface Wanted {
  readonly target: boolean;
  /** Images without labels are then read without the target. */
  readonly targetIsOptional?: boolean;
  /** Columns of the source to copy. */
  readonly keep?: readonly string[];
  /** For sequences: a row is written for each step, so the columns are wanted for each. */
  readonly perStep?: boolean | undefined;
}

/** Takes a source to a network's inputs. It learns nothing from it. */
export interface FittedPipeline {
  /** By name, the shape of one example, or of one step of a sequence. */
  readonly inputShapes: Readonly<Record<string, readonly number[]>>;
  readonly targets: readonly TargetCodec[];
  readonly outline: Omit<ModelOutline, "target" | "targets" | "classes" | "positiveClass">;
  readonly intake: Intake;
  /** The columns that `predict` always writes first, such as an image's path. */
  readonly leadingColumns: readonly string[];
  /** For sequences: those that it writes first when a row is one step. */
  readonly leadingStepColumns?: readonly string[] | undefined;
  /** For sequences: the targets have a value at each step. */
  readonly targetsPerStep?: boolean | undefined;
  /** The most examples to predict at once, if they are too large for the usual number. */
  readonly batchSize?: number | undefined;
  /** Only where an example is one row of a table, and nothing more. */
  readonly sourceColumns?: SourceColumns | undefined;
  /** Only for text. */
  readonly text?: TextCodec | undefined;
  /** The content of pipeline.json. */
  readonly stored: unknown;
  read(source: DataSource, wanted: Wanted, log: DataLog): Promise<ExampleStream>;
}

/** The columns of a file that a network's inputs are made from, for asking "what if". */
export interface SourceColumns {
  readonly names: readonly string[];
  /** The most rows to encode at once. */
  readonly batchRows: number;
  /** Each column's quantiles in training. An older zip has none. */
  typical(): Table | undefined;
  encode(values: Table, count: number): ExampleBatch["inputs"];
}

/** The training side of a kind. */
export interface DataLoader<Options extends SharedOptions = SharedOptions> {
  /** The keys of a config for this kind, besides those of its task. */
  readonly options: z.ZodObject;
  /** The targets that the config names, or that such data always has. */
  targetNames(options: Options): string[];
  /** Reads and splits the data, and fits the pipeline on the training split. */
  load(
    options: Options,
    asked: TargetRequest,
    context: PlanContext,
    log: DataLog,
  ): Promise<TrainingData>;
  /** For data that is looked at rather than read: a few examples as the network will see them. */
  preview?(options: Options, context: PlanContext, log: DataLog): Promise<Preview>;
}

export interface Preview {
  readonly sheet: Picture;
  readonly images: number;
  /** The image files that the data names without the config doing so. */
  readonly files?: readonly string[];
}

export interface TargetRequest {
  /** Empty for a task that learns from the inputs alone. */
  readonly targets: readonly string[];
  /** How each target is read, where the task or its options say so. */
  readonly kinds?: readonly (KindAskedFor | undefined)[] | undefined;
  /** By name, the targets whose loss needs their values as they are. */
  readonly valueRules?: ReadonlyMap<string, ValueRule> | undefined;
  /** The labels, of the first target, to keep out of training, validation and all fitting. */
  readonly excludes?: ((label: string) => boolean) | undefined;
  /** The config has no network, and the task will follow the data's recipe if it has one. */
  readonly wantsRecipe?: boolean;
}

export interface DataSplit extends ExampleBatch {
  /** Each example's weight in the loss. */
  readonly weights?: Float32Array | undefined;
}

type TrainingKeys = Readonly<Record<string, unknown>>;

/** A network, and the keys under `training` that go with it, as a config would write them. */
export interface Recipe {
  readonly network: NetworkOptions;
  /** Each holds unless the config gives that key. */
  readonly training: TrainingKeys;
  /** These depend on each other, and hold only if the config says nothing of how to train. */
  readonly course: TrainingKeys;
}

export interface TrainingData extends Pick<Plan, "heldOutRows" | "describeColumns"> {
  readonly pipeline: FittedPipeline;
  readonly train: DataSplit;
  readonly validation: DataSplit;
  readonly test: DataSplit;
  /** The rows of the source in each split, where an example is not one row. */
  readonly sourceRows?: Pick<RowCounts, "train" | "validation" | "test">;
  /** Examples that were made, dropped or joined on the way to the splits. */
  readonly changes?: RowCounts["prepared"];
  /** By label, how many examples were left out as the task asked. */
  readonly excluded?: ReadonlyMap<string, number>;
  readonly fingerprint: string;
  /** The columns after each step of the ETL. */
  readonly stages: readonly Stage[];
  /** Why each target is of its kind. */
  readonly targetReason: string;
  /** The inputs lie in a file that is mapped into memory. */
  readonly isOnDisk: boolean;
  readonly networkInputs: Readonly<Record<string, NetworkInput>>;
  /** The layers before the outputs, for a config that gives none. */
  defaultNetwork(): NetworkOptions;
  /** Only if it was wanted. It takes the place of the default network. */
  readonly recipe?: Recipe | undefined;
  /** The cell behind a number that the network saw, if there is one. */
  locate?(value: ExampleValue): SourceCell | undefined;
  /** The keys besides `network` and `training`, with every choice spelt out. */
  resolveConfig(taskOptions: Plan["config"]): Pick<Plan, "config" | "storedConfig">;
}
