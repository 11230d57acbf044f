import type * as z from "zod";
import type { TargetCodec } from "../../data/target.js";
import type { KindAskedFor } from "../../data/target-kind.js";
import type { OutputColumn } from "../../data/writers/index.js";
import type { ClassCurves } from "../../metrics/curves.js";
import type { Answers } from "../../metrics/outcomes.js";
import type { Target } from "../../nn/network.js";
import type { Evaluation } from "../task.js";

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
  /** What `predict` writes for these outputs: one column for each name. */
  columns(outputs: Float32Array): OutputColumn[];
  startScoring(): Scorer;
}

export interface Head extends TargetHead {
  readonly target: TargetCodec;
  /** The task that this target would have alone. */
  readonly task: string;
}

export interface Scorer {
  /** `truth` holds class indices, or values in the target's own units. */
  add(truth: Float64Array, outputs: Float32Array): void;
  result(): Evaluation;
  curves?(): ClassCurves[];
  answers?(): Answers;
}

/** The part of a supervised task that sets it apart from the others. */
export interface Objective<Options extends z.ZodObject = z.ZodObject> {
  readonly options: Options;
  readonly hasSeveralTargets: boolean;
  /** How each target's cells are read, where the task or its options say so. */
  kindsAskedFor(
    targets: readonly string[],
    options: z.output<Options>,
  ): (KindAskedFor | undefined)[];
  suits(targets: readonly TargetCodec[]): boolean;
  /** One for each target. Throws a `ConfigError` for options that do not suit them. */
  heads(targets: readonly TargetCodec[], options: z.output<Options>): Head[];
  /** The task's own keys, with what the data decided filled in. */
  resolvedOptions(heads: readonly Head[]): Readonly<Record<string, unknown>>;
}
