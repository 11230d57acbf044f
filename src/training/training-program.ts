import { type Assignment, type CompiledProgram, compile } from "../compiler/compile.js";
import { BATCH, TIME } from "../graph/dims.js";
import type { Network } from "../nn/network.js";
import type { Trace } from "../nn/trace.js";
import { gradients } from "../ops/gradients.js";
import { placeholder, variable } from "../ops/leaves.js";
import { itemAt, valueAt } from "../support/lists.js";
import type { TrainingOptions } from "./options.js";
import { layOutParameters, type ParameterLayout, type Span } from "./parameter-layout.js";
import { type SeriesLayout, seriesLayout } from "./series-layout.js";
import { requireTruncatable } from "./truncation.js";
import { GRADIENTS, PARAMETERS, planUpdate, type UpdatePlan, type Window } from "./update.js";
import { refuseOverriddenKeys, type UpdateSettings, updateSettings } from "./update-settings.js";

/** The buffer that receives a batch's loss. */
export const LOSS = "step:loss";

/** Receives what the loss was divided by, in a Program for parts of batches, unless that is rows. */
export const LOSS_DIVISOR = "step:divisor";

export function gradientBuffer(parameter: string): string {
  return `gradient:${parameter}`;
}

export interface TrainingProgram {
  /** Has the entries `gradients`, `update` and `validate`. */
  readonly program: CompiledProgram;
  /** What each entry was compiled from. */
  readonly entries: Readonly<Record<"gradients" | "update" | "validate", readonly Assignment[]>>;
  /** What `gradients` was made from. */
  readonly trace: Trace;
  readonly layout: ParameterLayout<UpdateSettings | null>;
  readonly update: UpdatePlan;
  /** Every named buffer that lies in a flat one. */
  readonly windows: readonly Window[];
  /** Undefined unless the network takes series of any length. */
  readonly series: SeriesLayout | undefined;
  readonly memory: MemoryEstimate;
}

export interface MemoryEstimate {
  readonly parameterBytes: number;
  /** Gradients, updater state, a batch, its activations, and the copies that saving makes. */
  readonly workingBytes: number;
  readonly totalBytes: number;
  /** The part of the total that a step works in. */
  readonly bufferBytes: number;
}

/** `longest` is the most steps in a series. */
export function compileTraining(
  network: Network,
  options: TrainingOptions,
  batchSize: number,
  longest = 1,
  { takesParts = false } = {},
): TrainingProgram {
  refuseOverriddenKeys(network.parameters, options);
  const layout = layOutParameters(network.parameters, (parameter) =>
    updateSettings(parameter, options),
  );
  const update = planUpdate(layout.groups);
  const { truncate } = options;
  if (truncate !== undefined) {
    requireTruncatable(network);
  }
  const settings = { carries: truncate !== undefined };
  const [training, validation] = [network.trace(true, settings), network.trace(false, settings)];
  const { loss, parameters, stateUpdates, carries } = training;
  const learned = [...parameters].filter(([{ role }]) => role !== "state");
  const slopes = gradients(
    loss,
    learned.map(([, tensor]) => tensor),
  );
  const stored = learned.map(([{ name, shape }], index) => ({
    target: variable(gradientBuffer(name), shape),
    value: itemAt(slopes, index),
  }));
  const lossTarget = placeholder(LOSS, []);
  const figures = [{ target: lossTarget, value: loss }, ...(takesParts ? divisorOf(training) : [])];
  const entries = {
    gradients: [...figures, ...stored, ...stateUpdates, ...carries],
    update: update.assignments,
    validate: [{ target: lossTarget, value: validation.loss }, ...validation.carries],
  };
  const series = seriesLayout(training, truncate);
  const time = series && { [TIME]: Math.max(1, Math.min(longest, truncate ?? longest)) };
  const program = compile(entries, { [BATCH]: batchSize, ...time });

  const spanOf = (name: string): Span => valueAt(layout.spans, name);
  const windows = [
    ...update.windows,
    ...network.parameters.map(({ name }) => ({ ...spanOf(name), name, flat: PARAMETERS })),
    ...learned.map(([{ name }]) => ({
      ...spanOf(name),
      name: gradientBuffer(name),
      flat: GRADIENTS,
    })),
  ];
  const memory = measure(program, windows, layout.length, options);
  return { program, entries, trace: training, layout, update, windows, series, memory };
}

/** No one divisor serves several losses, so their parts count by rows. */
function divisorOf({ divisors }: Trace): Assignment[] {
  const value = itemAt(divisors, 0);
  const isOwn = divisors.length === 1 && typeof value !== "string";
  return isOwn ? [{ target: placeholder(LOSS_DIVISOR, []), value }] : [];
}

/** How many times the weights' size a run holds at its peak, beside the engine's flat buffers. */
function copiesAtPeak(flatCount: number, { earlyStopping, checkpoint }: TrainingOptions): number {
  // The diagnosis of divergence keeps a snapshot of all but the gradients.
  const lasting = flatCount - 1;
  const best = earlyStopping === undefined ? 0 : 1;
  const final = 1;
  const saved = checkpoint?.enabled === false ? final : lasting + best;
  // What is saved is held once encoded, and once more as the whole file.
  return lasting + best + final + 2 * saved;
}

function measure(
  program: CompiledProgram,
  windows: readonly Window[],
  flatLength: number,
  options: TrainingOptions,
): MemoryEstimate {
  const parameterBytes = flatLength * Float32Array.BYTES_PER_ELEMENT;
  const flatCount = new Set(windows.map(({ flat }) => flat)).size;
  const inFlat = new Set<string | undefined>(windows.map(({ name }) => name));
  const others = program.buffers.filter(({ name }) => !inFlat.has(name));
  const otherBytes = others.reduce((total, { bytes }) => total + bytes, 0);
  const bufferBytes = flatCount * parameterBytes + otherBytes;
  const totalBytes = bufferBytes + copiesAtPeak(flatCount, options) * parameterBytes;
  return { parameterBytes, workingBytes: totalBytes - parameterBytes, totalBytes, bufferBytes };
}
