// A table's inputs and targets in a network's terms.

import type { LabelledRows, Pipeline } from "../../data/pipeline.js";
import type { NetworkInterface } from "../../nn/blueprint.js";
import { ROW_WEIGHTS } from "../../nn/trace.js";
import type { Examples } from "../../training/train.js";
import type { Head } from "./head.js";

export function networkInterface(pipeline: Pipeline, heads: readonly Head[]): NetworkInterface {
  const inputs = pipeline.inputs.map(({ name, features, categories }) => {
    return [name, { shape: [features.length], categories }];
  });
  return {
    inputs: Object.fromEntries(inputs),
    targets: Object.fromEntries(heads.map((head) => [head.target.name, head.networkTarget])),
    rowWeights: pipeline.toJSON().weights !== undefined,
  };
}

export function examplesOf({ rows, inputs, targets, weights }: LabelledRows): Examples {
  return {
    rows: rows.rowCount,
    inputs: { ...Object.fromEntries(inputs), ...(weights && { [ROW_WEIGHTS]: weights }) },
    targets: Object.fromEntries(targets),
  };
}
