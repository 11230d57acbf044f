// Doc2Vec as a classifier: an ordinary output layer, whose weights are the labels' vectors.

import type { DataLog } from "../../data/log.js";
import type { Weights } from "../../graph/stored.js";
import { dotRows, unitRows } from "../../nlp/neighbours.js";
import { buildNetwork, type Network, networkOptions } from "../../nn/network.js";
import { itemAt, range } from "../../support/lists.js";
import type { ExampleBatch, FittedPipeline } from "../kinds/kind.js";
import type { Head } from "../supervised/head.js";
import type { TextVectors } from "./text-vectors.js";

const INPUT = "direction";
const LAYER = "labels";
const SHARPEST = 100;
const HALVINGS = 20;

export function labelNetwork({ target, networkTarget }: Head, size: number): Network {
  const layout = networkOptions.parse({ layers: [{ output: { name: LAYER } }] });
  const targets = { [target.name]: networkTarget };
  return buildNetwork(layout, { inputs: { [INPUT]: { shape: [size] } }, targets });
}

/** The batch as the output layer takes it: each text's vector at length 1. */
export function withDirections(
  batch: ExampleBatch,
  vectors: TextVectors,
  log: DataLog,
): ExampleBatch {
  const inputs = { [INPUT]: unitRows(vectors.of(batch, log), vectors.size) };
  return { ...batch, inputs, offsets: undefined };
}

export function directionPipeline(pipeline: FittedPipeline, vectors: TextVectors): FittedPipeline {
  const { targets, outline, intake, leadingColumns, stored } = pipeline;
  return {
    targets,
    outline,
    intake,
    leadingColumns,
    stored,
    inputShapes: { [INPUT]: [vectors.size] },
    async read(source, wanted, log): ReturnType<FittedPipeline["read"]> {
      const { batches, ...stream } = await pipeline.read(source, wanted, log);
      async function* directions(): AsyncGenerator<ExampleBatch> {
        for await (const batch of batches) {
          yield withDirections(batch, vectors, log);
        }
      }
      return { ...stream, batches: directions() };
    },
  };
}

/** A label's vector is the mean direction of its documents, scaled so that cosines are logits. */
export function fitLabels(documents: Float32Array, truth: Float64Array, classes: number): Weights {
  const size = documents.length / truth.length;
  const units = unitRows(documents, size);
  const sums = new Float64Array(classes * size);
  for (const [row, label] of truth.entries()) {
    for (let column = 0; column < size; column++) {
      const place = label * size + column;
      sums[place] = itemAt(sums, place) + itemAt(units, row * size + column);
    }
  }
  const labels = unitRows(new Float32Array(sums), size);
  const cosines = range(truth.length).map((row) =>
    dotRows(labels, units.subarray(row * size, (row + 1) * size)),
  );
  const sharpness = fitSharpness(cosines, truth, classes);
  const data = labels.map((_, place) => {
    const [column, label] = [Math.floor(place / classes), place % classes];
    return sharpness * itemAt(labels, label * size + column);
  });
  return new Map([
    [`${LAYER}.weight`, { shape: [size, classes], data }],
    [`${LAYER}.bias`, { shape: [classes], data: new Float32Array(classes) }],
  ]);
}

/** The factor with the least log loss. As in Platt scaling, no label counts as quite certain. */
function fitSharpness(cosines: Float32Array[], truth: Float64Array, classes: number): number {
  const doubt = classes / (truth.length + classes);
  const slopeAt = (sharpness: number): number => {
    let slope = 0;
    for (const [row, scores] of cosines.entries()) {
      const odds = Array.from(scores, (cosine) => Math.exp(sharpness * cosine));
      const total = odds.reduce((sum, value) => sum + value);
      for (const [label, cosine] of scores.entries()) {
        const wanted = doubt / classes + (label === truth[row] ? 1 - doubt : 0);
        slope += (itemAt(odds, label) / total - wanted) * cosine;
      }
    }
    return slope;
  };
  let [low, high] = [0, SHARPEST];
  for (let halving = 0; halving < HALVINGS; halving++) {
    const middle = (low + high) / 2;
    [low, high] = slopeAt(middle) < 0 ? [middle, high] : [low, middle];
  }
  return high;
}
