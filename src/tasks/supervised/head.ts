import type * as z from "zod";
import type { TargetCodec } from "../../data/target.js";
import type { KindAskedFor } from "../../data/target-kind.js";
import type { OutputColumn } from "../../data/writers/index.js";
import type { Decider } from "../../decisions/deciders.js";
import type { Decision } from "../../decisions/stored.js";
import type { ClassRule } from "../../metrics/classification.js";
import type { ClassCurves } from "../../metrics/curves.js";
import type { Answers, Outcomes } from "../../metrics/outcomes.js";
import type { Target } from "../../nn/network.js";
import { range, valueAt } from "../../support/lists.js";
import type { ExampleBatch } from "../kinds/kind.js";
import type { Evaluation } from "../model.js";

/** The class fields of an evaluation that has none. */
export const NO_CLASSES = { classes: null, positiveClass: null, confusion: null, perClass: null };

/** What the network's output for one target means. */
export interface TargetHead {
  /** The task's own options, with what the data decided filled in. */
  readonly options: Readonly<Record<string, unknown>>;
  readonly networkTarget: Target;
  /** The number of outputs for one example. */
  readonly width: number;
  readonly positiveClass: string | null;
  readonly metricNames: readonly string[];
  readonly columnNames: readonly string[];
  readonly decider: Decider;
  /** Only for classes. */
  readonly classOf?: ClassRule;
  /** What `predict` writes for outputs that are `calibrated`: one column for each name. */
  columns(outputs: Float32Array): OutputColumn[];
  startScoring(): Scorer;
}

export interface Head extends TargetHead {
  readonly target: TargetCodec;
  /** The task that this target would have alone. */
  readonly task: string;
  /** Empty before it is fitted. */
  readonly decision: Decision;
  /** Only if `target` stands for several of the pipeline's targets. */
  readonly joined?: {
    readonly columns: readonly string[];
    truthOf(truth: ExampleBatch["truth"]): Float64Array;
  };
}

export function truthFor({ target, joined }: Head, { truth }: ExampleBatch): Float64Array {
  return joined ? joined.truthOf(truth) : valueAt(truth, target.name);
}

/** The network's outputs as the head's columns and scorer take them. */
export function calibrated({ decider, decision }: Head, outputs: Float32Array): Float32Array {
  return decider.calibrate(decision, outputs);
}

/** The columns of a [rows, width] matrix. */
export function probabilityColumns(probabilities: Float32Array, width: number): OutputColumn[] {
  const rows = probabilities.length / width;
  return range(width).map((index) =>
    new Float32Array(rows).map((_, row) => probabilities[row * width + index] ?? Number.NaN),
  );
}

export interface Scorer {
  /** `truth` holds class indices, or values in the target's own units. */
  add(truth: Float64Array, outputs: Float32Array): void;
  result(): Evaluation;
  /** The same metrics row by row, for intervals, slices and baselines. */
  outcomes(): Outcomes;
  curves?(): ClassCurves[];
  answers?(): Answers;
}

/** The part of a supervised task that sets it apart from the others. */
export interface Objective<Options extends z.ZodObject = z.ZodObject> {
  readonly options: Options;
  readonly takesTargets: "one" | "several" | "any";
  /** How each target's cells are read, where the task or its options say so. */
  kindsAskedFor(
    targets: readonly string[],
    options: z.output<Options>,
  ): (KindAskedFor | undefined)[];
  suits(targets: readonly TargetCodec[]): boolean;
  /**
   * One for each output layer, and once they are fitted, with a decision for each. Throws a
   * `ConfigError` for options that do not suit the targets.
   */
  heads(
    targets: readonly TargetCodec[],
    options: z.output<Options>,
    decisions?: readonly Decision[],
  ): Head[];
  /** The task's own keys, with what the data decided filled in. */
  resolvedOptions(heads: readonly Head[]): Readonly<Record<string, unknown>>;
}
