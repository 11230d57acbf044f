// Training a graph's variables, by presenting the graph to the training loop as a network.

import * as z from "zod";
import { isFloat } from "../engine/dtype.js";
import { callBlock } from "../graph/block.js";
import { BATCH } from "../graph/dims.js";
import { elementCount, formatShape, ShapeError, sameShape } from "../graph/shape.js";
import { storeGraph, type Weights } from "../graph/stored.js";
import type { Tensor } from "../graph/tensor.js";
import type { NDArray } from "../ndarray/ndarray.js";
import type { Network } from "../nn/network.js";
import { countValues, type Parameter } from "../nn/parameters.js";
import { RANDOM_KEY } from "../nn/trace.js";
import { borrow, placeholder } from "../ops/leaves.js";
import { cast } from "../ops/logic.js";
import { reshape } from "../ops/shaping.js";
import { quote } from "../support/errors.js";
import { itemAt, valueAt } from "../support/lists.js";
import { type TrainingOptions, trainingOptions } from "../training/options.js";
import type { EpochRecord, StopReason, TrainingListeners } from "../training/progress.js";
import { trainNetwork } from "../training/train.js";
import { findIdleKey } from "../training/update-settings.js";
import { Blame } from "./blame.js";
import { batchStandIn, cannotFit, findFeed, toExamples } from "./examples.js";
import { type Feeds, freeSizesUnder, readFeeds } from "./feeds.js";
import { lookUp, type Members } from "./members.js";
import { parseOptions } from "./options.js";

const feedsOption = z.record(z.string(), z.custom<Feeds[string]>());

function callbackOption<Callback>(): z.ZodOptional<z.ZodType<Callback, Callback>> {
  return z
    .custom<Callback>((value) => typeof value === "function", "expected a function")
    .optional();
}

const fitOptions = z.strictObject({
  ...trainingOptions.omit({ checkpoint: true, saveUpdater: true }).shape,
  /** A value for each placeholder. Those whose first axis is "batch" hold all the rows. */
  data: feedsOption,
  /** Other rows for the placeholders whose first axis is "batch". */
  validation: feedsOption.optional(),
  seed: z.int().nonnegative().default(0),
  /** Names a float64 [2] placeholder, which gets the seed and the step for `ops.random`. */
  randomKey: z.string().optional(),
  signal: z.instanceof(AbortSignal).optional(),
  onProgress: callbackOption<TrainingListeners["onProgress"]>(),
  onEpochEnd: callbackOption<TrainingListeners["onEpochEnd"]>(),
});

export type FitOptions = z.input<typeof fitOptions>;

export interface FitResult {
  readonly history: readonly EpochRecord[];
  readonly steps: number;
  readonly stopReason: StopReason;
  /** The epoch whose values early stopping kept. */
  readonly bestEpoch: number | null;
}

export async function fitGraph(
  members: Members,
  loss: Tensor,
  given: FitOptions,
  threads: number | undefined,
): Promise<FitResult> {
  const parsed = parseOptions("fit", fitOptions, given);
  const { data, validation, seed, randomKey, signal, onProgress, onEpochEnd, ...options } = parsed;
  checkLoss(loss);
  if (options.earlyStopping !== undefined && validation === undefined) {
    throw cannotFit("earlyStopping watches the validation loss", "Give `validation` rows too.");
  }
  const leaves = members.leavesUnder([loss]);
  const batched = new Map([...leaves].filter(([, { shape }]) => shape[0] === BATCH));
  const { arrays } = readFeeds(members.placeholders, data);
  const parameters = findParameters(members, leaves);
  if (randomKey !== undefined) {
    checkKey(randomKey, leaves, members, arrays);
  }
  refuseIdleOptions([...parameters.keys()], options);
  const trained = new Set(parameters.values());
  const standIns = [...leaves].map(([name, leaf]) => {
    if (name === randomKey) {
      return placeholder(RANDOM_KEY, leaf.shape, leaf.dtype);
    }
    if (batched.has(name)) {
      return batchStandIn(name, leaf);
    }
    const value = members.variables.get(name)?.value ?? findFeed("data", arrays, name);
    return trained.has(leaf) ? leaf : borrow(value.copy());
  });
  const block = { parameters: [...leaves.values()], results: [cast(reshape(loss, []), "float32")] };

  const blame = new Blame();
  const { weights, history, steps, stopReason, bestEpoch } = await trainNetwork({
    network: asNetwork(itemAt(callBlock(block, standIns), 0), parameters),
    train: toExamples("data", batched, arrays),
    validation:
      validation && toExamples("validation", batched, readFeeds(batched, validation).arrays),
    weights: currentWeights(members, [...parameters.keys()]),
    ...{ options, seed, threads, signal, onProgress, onEpochEnd },
    locate: (value) => blame.locate(value),
  }).catch((error: unknown) => Promise.reject(blame.reword(error)));
  for (const [name, weight] of weights) {
    (valueAt(members.variables, name).value.data as Float32Array).set(weight.data);
  }
  return { history, steps, stopReason, bestEpoch };
}

/** Asked before training does, which would speak of a config's keys and layers. */
function refuseIdleOptions(parameters: readonly Parameter[], options: TrainingOptions): void {
  const idle = findIdleKey(parameters, options);
  if (idle !== undefined) {
    throw cannotFit(
      `the option ${idle} has no effect, because no variable of the loss has a role that follows it`,
      'Remove it, or give a variable that role: penalties and decay are for "weight", and biasOptimizer for "bias".',
    );
  }
}

function checkLoss(loss: Tensor): void {
  if (elementCount(loss.shape) !== 1 || !isFloat(loss.dtype)) {
    const received = `${loss.dtype} ${formatShape(loss.shape)}`;
    const hint = "Take its mean over the batch.";
    throw new ShapeError({ op: "fit", expected: "a loss of one float", received, hint });
  }
  const other = freeSizesUnder([loss]).find((size) => size !== BATCH);
  if (other !== undefined) {
    throw cannotFit(
      `the loss depends on the free size ${quote(other)}`,
      'Call the first axis "batch", and give the other axes fixed sizes.',
    );
  }
}

function checkKey(
  name: string,
  leaves: ReadonlyMap<string, Tensor>,
  members: Members,
  arrays: ReadonlyMap<string, NDArray>,
): void {
  const { shape, dtype } = lookUp("placeholder", members.placeholders, name);
  if (dtype !== "float64" || !sameShape(shape, [2]) || !leaves.has(name) || arrays.has(name)) {
    throw cannotFit(
      `${quote(name)} cannot be the randomKey`,
      "Name a float64 [2] placeholder that the loss uses, and leave it out of `data`.",
    );
  }
}

function findParameters(
  { variables }: Members,
  leaves: ReadonlyMap<string, Tensor>,
): Map<Parameter, Tensor> {
  const parameters = new Map<Parameter, Tensor>();
  for (const [name, { tensor, role, value }] of variables) {
    if (role === "frozen" || !leaves.has(name)) {
      continue;
    }
    if (value.dtype !== "float32") {
      throw cannotFit(
        `the variable ${quote(name)} is ${value.dtype}, and training is done in float32`,
        'Make it float32, or give it the role "frozen".',
      );
    }
    // The initializer never runs, since every variable has a value.
    const request = { shape: value.shape, role, initializer: "constant" };
    parameters.set({ ...request, name, layer: name, training: {} }, tensor);
  }
  if (parameters.size === 0) {
    throw cannotFit("the loss depends on no variable that may change", "Add one, not frozen.");
  }
  return parameters;
}

function currentWeights({ variables }: Members, parameters: readonly Parameter[]): Weights {
  return new Map(
    parameters.map(({ name, shape }) => {
      const data = valueAt(variables, name).value.data as Float32Array;
      return [name, { shape, data }];
    }),
  );
}

function asNetwork(loss: Tensor, parameters: ReadonlyMap<Parameter, Tensor>): Network {
  const listed = [...parameters.keys()];
  const none = new Map<string, Tensor>();
  return {
    parameters: listed,
    parameterCount: countValues(listed),
    layers: [],
    graph: storeGraph(none),
    trace: () => ({
      loss,
      divisors: ["rows"],
      parameters,
      predictions: none,
      activations: none,
      carries: [],
      stateUpdates: [],
    }),
  };
}
