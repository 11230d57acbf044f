// An evaluation whose examples go through the network in other processes.

import type { LabelSet } from "../data/label-sets.js";
import type { DataLog } from "../data/log.js";
import type { TargetCodec } from "../data/target.js";
import { itemAt, valueAt } from "../support/lists.js";
import type { ExampleBatch } from "./kinds/kind.js";
import type { DataSource, EvaluationWanted, IllustratedEvaluation } from "./model.js";

/** Plain data, as `structuredClone` copies it. */
export interface EvaluationPart {
  /** Absent from a part that holds only what a report shows. */
  readonly examples?: PackedExamples;
}

/** The two halves of `Model.evaluate`. */
export interface PartedEvaluation<Part extends EvaluationPart = EvaluationPart> {
  partsOf(source: DataSource, log: DataLog, wanted: EvaluationWanted): AsyncIterable<Part>;
  /** Takes the parts in the order of their rows. `file` is the data as messages name it. */
  merge(
    parts: AsyncIterable<Part>,
    file: string,
    log: DataLog,
    wanted: EvaluationWanted,
  ): Promise<IllustratedEvaluation>;
}

/** What scoring needs of some examples once the network has seen them. */
export interface PackedExamples extends Omit<ExampleBatch, "inputs" | "sources" | "originOf"> {
  /** By target, for those whose truth is a set of labels. */
  readonly labelSets: ReadonlyMap<string, readonly LabelSet[]>;
  readonly files: readonly (string | undefined)[];
  readonly fileIndices: Uint32Array;
  /** 0 for an example that is a whole file. */
  readonly lines: Float64Array;
}

export function packExamples(batch: ExampleBatch, targets: readonly TargetCodec[]): PackedExamples {
  const { count, truth, columns, offsets, keys, truthPerStep, columnsPerStep } = batch;
  const files: (string | undefined)[] = [];
  const fileIndices = new Uint32Array(count);
  const lines = new Float64Array(count);
  for (let example = 0; example < count; example++) {
    const { file, line = 0 } = batch.originOf(example);
    if (example === 0 || files.at(-1) !== file) {
      files.push(file);
    }
    fileIndices[example] = files.length - 1;
    lines[example] = line;
  }
  const labelSets = new Map<string, LabelSet[]>();
  for (const { name, labelSets: known } of targets) {
    if (known !== undefined) {
      labelSets.set(name, known.setsOf(valueAt(truth, name)));
    }
  }
  const steps = { offsets, keys, truthPerStep, columnsPerStep };
  return { count, truth, columns, ...steps, labelSets, files, fileIndices, lines };
}

export function unpackExamples(
  packed: PackedExamples,
  targets: readonly TargetCodec[],
): ExampleBatch {
  const { labelSets, files, fileIndices, lines, ...rest } = packed;
  const truth = new Map(packed.truth);
  for (const { name, labelSets: known } of targets) {
    if (known !== undefined) {
      truth.set(name, known.numbersOf(valueAt(labelSets, name)));
    }
  }
  return {
    ...rest,
    truth,
    inputs: {},
    originOf: (example) => ({
      file: files[itemAt(fileIndices, example)],
      line: lines[example] || undefined,
    }),
  };
}
