import type * as z from "zod";
import type { Pipeline } from "../../data/pipeline.js";
import type { TargetCodec, TargetKind } from "../../data/target.js";
import type { OutputColumn } from "../../data/writers/index.js";
import type { Target } from "../../nn/network.js";
import type { Evaluation, ModelOutline } from "../task.js";

/** The name of the network input that takes a table's features. */
export const TABLE_INPUT = "input";

/** What the network's output for one target means. */
export interface Head {
  /** The task's own options, with what the data decided filled in. */
  readonly options: Readonly<Record<string, unknown>>;
  readonly networkTarget: Target;
  /** The number of outputs for one example. */
  readonly width: number;
  readonly positiveClass: string | null;
  readonly columnNames: readonly string[];
  /** What `predict` writes for these outputs: one column for each name. */
  columns(outputs: Float32Array): OutputColumn[];
  startScoring(): Scorer;
}

export interface Scorer {
  /** `truth` holds class indices, or values in the target's own units. */
  add(truth: Float64Array, outputs: Float32Array): void;
  result(): Evaluation;
}

/** The part of a supervised task that sets it apart from the others. */
export interface Objective<Options extends z.ZodObject = z.ZodObject> {
  readonly options: Options;
  /** How the target's cells are read. */
  readonly targetKind: TargetKind;
  /** Throws a `ConfigError` for options that do not suit the target. */
  head(target: TargetCodec, options: z.output<Options>): Head;
}

export function outlineOf(pipeline: Pipeline, head: Head): ModelOutline {
  return {
    target: pipeline.target.name,
    schema: pipeline.columns,
    features: pipeline.features,
    classes: pipeline.target.classes,
    positiveClass: head.positiveClass,
  };
}
