import { randomUUID } from "node:crypto";
import type { Program } from "../../engine/program.js";
import { valueAt } from "../../support/lists.js";
import type { Span } from "../../training/parameter-layout.js";
import type { LocalRun } from "../../training/remote/remote.js";
import type { SeriesLayout } from "../../training/series-layout.js";
import type { Window } from "../../training/update.js";

/** All that a worker needs beside its shard. It is plain data, so no config or plugin travels. */
export interface Blueprint {
  /** Tells apart the runs of one application. */
  readonly id: string;
  readonly program: Program;
  readonly windows: readonly Window[];
  /** Of each flat buffer: parameters, gradients and every kind of updater state. */
  readonly flatLength: number;
  /** The spans of the parameters that the updater changes. */
  readonly learned: readonly Span[];
  /** The spans of the parameters that the forward pass changes, such as batchNorm's statistics. */
  readonly statistics: readonly Span[];
  /** Of each output, and of what the layers add: whether the loss is a sum and not a mean. */
  readonly summedLosses: readonly boolean[];
  readonly series: SeriesLayout | undefined;
  /** Of all series, since their lengths decide which of them share a batch. */
  readonly offsets: Int32Array | undefined;
  /** Of all shards together. */
  readonly rows: number;
  /** Of all workers together. */
  readonly batchSize: number;
  readonly stepsPerEpoch: number;
  readonly seed: number;
  readonly shuffle: boolean;
}

export function blueprintOf({ request, learner, loop }: LocalRun): Blueprint {
  const { network, options, seed, train } = request;
  const { program, windows, layout, series, trace } = learner.compiled;
  const statistics = network.parameters
    .filter(({ role }) => role === "state")
    .map(({ name }) => valueAt(layout.spans, name));
  const groups = layout.groups.filter(({ settings }) => settings !== null);
  const learned = [...layout.spans.values()].filter((span) =>
    groups.some(({ offset, length }) => offset <= span.offset && span.offset < offset + length),
  );
  return {
    id: randomUUID(),
    program: { symbols: program.symbols, buffers: program.buffers, entries: program.entries },
    windows,
    flatLength: layout.length,
    learned,
    statistics,
    summedLosses: trace.divisors.map((divisor) => divisor === "none"),
    series,
    offsets: train.offsets,
    rows: loop.rows,
    batchSize: Math.min(options.batchSize, loop.rows),
    stepsPerEpoch: loop.stepsPerEpoch,
    seed,
    shuffle: options.shuffle,
  };
}
