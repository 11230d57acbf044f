// The engine's loop over batches, in terms of a session's named buffers.

import { valueAt } from "../support/lists.js";
import { addon, explainEngineError } from "./addon.js";
import { isMapped } from "./mapped-file.js";
import type {
  BatchFacts,
  Feed,
  NativeLoopSetup,
  NativeMachine,
  RangeOutcome,
  StepRange,
} from "./native-types.js";
import { purposeCode, type RandomKey } from "./random.js";

/** Rows that are series of unequal length. The loop pads each batch with zeros. */
export interface SeriesSetup {
  /** The time step at which each series starts, and then the end of the last. */
  readonly offsets: Int32Array;
  /** The examples that hold all time steps one after another, and the bytes of one. */
  readonly stepBytes: ReadonlyMap<string, number>;
  /** The buffer that receives a batch's lengths. */
  readonly lengths: string;
  /** Cuts each batch into pieces of this many time steps, one per step of the loop. */
  readonly piece?: number;
  /** Each piece finds in `to` what the one before left in `from`, or zeros. */
  readonly carries: readonly { from: string; to: string; rowBytes: number }[];
}

export interface BatchLoopSetup {
  readonly rows: number;
  readonly batchSize: number;
  /** By buffer name; each holds `rows` rows. Those that the Program never reads are passed over. */
  readonly examples: ReadonlyMap<string, ArrayBufferView>;
  readonly series?: SeriesSetup;
  /** The epoch is the key's step. */
  readonly shuffle?: Omit<RandomKey, "step">;
  readonly lossEntry: string;
  /** Runs after the loss entry, unless the loss is not finite. */
  readonly updateEntry?: string;
  /** The buffer of float32 values, the loss first, that is recorded at each step. */
  readonly figures: string;
}

export interface BatchLoop {
  readonly rows: number;
  readonly stepsPerEpoch: number;
  run(range: StepRange): Promise<RangeOutcome>;
  /** Ends the running range after its current step. */
  stop(): void;
  /** Not while a range runs. */
  batchAt(step: number): BatchFacts;
  /** The rows of its epoch that are done after a step. Not while a range runs. */
  rowsThrough(step: number): number;
}

interface BoundMachine {
  readonly machine: NativeMachine;
  readonly buffers: ReadonlyMap<string, ArrayBufferView>;
  readonly entries: ReadonlyMap<string, number>;
}

export function createBatchLoop(bound: BoundMachine, setup: BatchLoopSetup): BatchLoop {
  const { rows, batchSize } = setup;
  const loop = new (addon().BatchLoop)(bound.machine, nativeSetup(bound, setup));
  const stepsPerEpoch = loop.stepsPerEpoch();
  return {
    rows,
    stepsPerEpoch,
    run: (range) => loop.run(range).catch((error) => Promise.reject(explainEngineError(error))),
    stop: () => loop.stop(),
    batchAt: (step) => loop.batchAt(step),
    // Asking the engine would cost more than a small network's step.
    rowsThrough: (step) =>
      setup.series?.piece === undefined
        ? Math.min(rows, ((step % stepsPerEpoch) + 1) * batchSize)
        : loop.batchAt(step).rowsThrough,
  };
}

function nativeSetup({ buffers, entries }: BoundMachine, setup: BatchLoopSetup): NativeLoopSetup {
  const { rows, series, shuffle, updateEntry } = setup;
  const examples: Feed[] = [];
  const steps: Feed[] = [];
  for (const [name, source] of setup.examples) {
    const destination = buffers.get(name);
    const stepBytes = series?.stepBytes.get(name);
    if (destination !== undefined && stepBytes !== undefined) {
      steps.push({ source, destination, rowBytes: stepBytes });
    } else if (destination !== undefined) {
      const rowBytes = source.byteLength / rows;
      examples.push({ source, destination, rowBytes, isMapped: isMapped(source) });
    }
  }
  return {
    rows,
    batchSize: setup.batchSize,
    examples,
    series: series && {
      offsets: series.offsets,
      steps,
      lengths: buffers.get(series.lengths),
      piece: series.piece ?? 0,
      carries: series.carries.map(({ from, to, rowBytes }) => ({
        source: valueAt(buffers, from),
        destination: valueAt(buffers, to),
        rowBytes,
      })),
    },
    shuffle: shuffle && { seed: shuffle.seed, purpose: purposeCode(shuffle.purpose) },
    lossEntry: valueAt(entries, setup.lossEntry),
    updateEntry: updateEntry === undefined ? undefined : valueAt(entries, updateEntry),
    figures: valueAt(buffers, setup.figures),
  };
}
