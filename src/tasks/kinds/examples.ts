// A split in the terms of training.

import type { TargetCodec } from "../../data/target.js";
import { longestOf } from "../../graph/series.js";
import type { Network } from "../../nn/network.js";
import { ROW_WEIGHTS } from "../../nn/trace.js";
import { valueAt } from "../../support/lists.js";
import type { TrainingOptions } from "../../training/options.js";
import { type Examples, estimateMemory } from "../../training/train.js";
import type { MemoryEstimate } from "../plan.js";
import type { DataSplit, TrainingData } from "./kind.js";

export function examplesOf(split: DataSplit, targets: readonly TargetCodec[]): Examples {
  const { count, offsets, inputs, truth, weights } = split;
  const encoded = targets.map((codec) => {
    const values = valueAt(truth, codec.name);
    return [codec.name, codec.encode(split.truthPerStep ? markUnlabelled(values, codec) : values)];
  });
  return {
    rows: count,
    ...(offsets && { offsets }),
    inputs: { ...inputs, ...(weights && { [ROW_WEIGHTS]: weights }) },
    targets: Object.fromEntries(encoded),
  };
}

/** Class indices are integers, so -1 stands in for NaN. */
function markUnlabelled(truth: Float64Array, { kind }: TargetCodec): Float64Array {
  return kind === "values" ? truth : truth.map((index) => (Number.isNaN(index) ? -1 : index));
}

export function memoryOf(
  data: TrainingData,
  network: Network,
  training: TrainingOptions,
): MemoryEstimate {
  let dataBytes = 0;
  for (const { inputs, truth, weights } of [data.train, data.validation, data.test]) {
    for (const { length } of truth.values()) {
      dataBytes += length * Float32Array.BYTES_PER_ELEMENT;
    }
    for (const values of [...(data.isOnDisk ? [] : Object.values(inputs)), weights]) {
      dataBytes += values?.byteLength ?? 0;
    }
  }
  const longest = longestOf(data.train.offsets, data.validation.offsets);
  const options = { ...training, batchSize: Math.min(training.batchSize, data.train.count) };
  const { parameterBytes, workingBytes, totalBytes } = estimateMemory(network, options, longest);
  return { dataBytes, parameterBytes, workingBytes, totalBytes: totalBytes + dataBytes };
}
