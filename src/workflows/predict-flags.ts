// The flags of `predict` that do not go together.

import { UserError } from "../support/errors.js";
import { isUri } from "../support/uri.js";
import { writesArray } from "./predict-output.js";
import type { PredictRequest } from "./types.js";

/** For a model with a pipeline. */
export function refuseUnfitFlags(request: PredictRequest): void {
  refuseBatchSize(request);
  refuseTwoOutputs(request);
  refuseUnfitArray(request);
}

export function refuseOnSpark(request: PredictRequest, hasNoPipeline: boolean): void {
  const { spark, nearest, draw, rolling, out = "", data = [] } = request;
  const unfit = Object.entries({
    "a model without a pipeline": hasNoPipeline,
    "--nearest": nearest !== undefined,
    "--draw": draw !== undefined,
    "--rolling": rolling,
    "standard input": data.length === 0,
    "a URI as --out": isUri(out),
  }).find(([, isGiven]) => isGiven);
  if (spark !== undefined && unfit !== undefined) {
    const message = `predict --spark does not work with ${unfit[0]}`;
    throw new UserError({ code: "bad-usage", message, hint: "Leave out one or the other." });
  }
}

function refuseBatchSize({ model, batchSize }: PredictRequest): void {
  if (batchSize !== undefined) {
    throw new UserError({
      code: "bad-usage",
      at: { file: model },
      message: "--batch-size has no effect on a model with a pipeline",
      hint: "Leave it out.",
    });
  }
}

/** Each of these flags chooses what is written. */
function refuseTwoOutputs({ draw, explain, rolling, nearest, layer }: PredictRequest): void {
  const flags = {
    "--draw": draw !== undefined,
    "--explain": explain,
    "--rolling": rolling,
    "--nearest": nearest !== undefined,
    "--layer": layer !== undefined,
  };
  const [first, second] = Object.entries(flags).flatMap(([flag, isGiven]) => (isGiven ? flag : []));
  if (second !== undefined) {
    const message = `${first} and ${second} cannot be used together`;
    throw new UserError({ code: "bad-usage", message, hint: "Leave one out." });
  }
}

function refuseUnfitArray(request: PredictRequest): void {
  const { out: file, layer, keep = [] } = request;
  if (writesArray(request) && (layer === undefined || keep.length > 0)) {
    const flag = layer === undefined ? "Add --layer NAME" : "Remove --keep";
    throw new UserError({
      code: "bad-usage",
      at: { file },
      message: "a .npy file holds the activations of one layer, and nothing else",
      hint: `${flag}, or write .csv, .jsonl or .parquet.`,
    });
  }
}
