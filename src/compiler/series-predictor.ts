import { BATCH, TIME } from "../graph/dims.js";
import { LENGTHS, lengthsOf } from "../graph/series.js";
import { fixedCount } from "../graph/shape.js";
import { itemAt, range, valueAt } from "../support/lists.js";
import { BatchRunner } from "./batch-runner.js";
import type { ExampleType, InputValues, PredictionGraph } from "./prediction-graph.js";

/** Memory is planned for this length, and anew for each doubling of it that the series reach. */
const LEAST_TIME_LIMIT = 64;
/** The engine keeps a plan for each padded length, so a limit allows this many. */
const TIMES_PER_LIMIT = 16;

interface Batch {
  readonly runner: BatchRunner;
  readonly members: readonly number[];
  readonly time: number;
}

/** Runs series of any length through a graph with a time axis, in batches of like length. */
export class SeriesPredictor {
  private readonly runners = new Map<number, BatchRunner>();

  constructor(
    private readonly graph: PredictionGraph,
    private readonly settings: { readonly rows: number; readonly threads?: number },
  ) {}

  predict(inputs: InputValues, offsets: Int32Array): Record<string, Float32Array> {
    const results = Object.entries(this.graph.outputs).map(([name, type]) => {
      const startOf = starts(type, offsets);
      return { name, type, startOf, values: new Float32Array(startOf(offsets.length - 1)) };
    });
    for (const batch of this.batches(lengthsOf(offsets))) {
      this.feed(batch, inputs, offsets);
      batch.runner.run({ [BATCH]: batch.members.length, [TIME]: batch.time });
      for (const { name, type, startOf, values } of results) {
        const padded = batch.runner.output(name);
        for (const [place, series] of batch.members.entries()) {
          const [start, end] = [startOf(series), startOf(series + 1)];
          const first = place * paddedWidth(type, batch.time);
          values.set(padded.subarray(first, first + end - start), start);
        }
      }
    }
    return Object.fromEntries(results.map(({ name, values }) => [name, values]));
  }

  runnerFor(timeLimit: number = LEAST_TIME_LIMIT): BatchRunner {
    if (!this.runners.has(timeLimit)) {
      const runner = new BatchRunner(this.graph, { ...this.settings, time: timeLimit });
      this.runners.set(timeLimit, runner);
    }
    return valueAt(this.runners, timeLimit);
  }

  private *batches(lengths: Int32Array): Iterable<Batch> {
    const times = lengths.map((length) => Math.max(1, length));
    const longestFirst = range(times.length).sort((a, b) => itemAt(times, b) - itemAt(times, a));
    for (let first = 0; first < longestFirst.length; ) {
      const longest = itemAt(times, itemAt(longestFirst, first));
      const limit = limitFor(longest);
      const runner = this.runnerFor(limit);
      const members = longestFirst
        .slice(first, first + runner.cachedRows)
        .filter((series) => limitFor(itemAt(times, series)) === limit);
      const grain = limit / TIMES_PER_LIMIT;
      yield { runner, members, time: Math.ceil(longest / grain) * grain };
      first += members.length;
    }
  }

  private feed({ runner, members, time }: Batch, inputs: InputValues, offsets: Int32Array): void {
    const lengths = members.map((series) => itemAt(offsets, series + 1) - itemAt(offsets, series));
    runner.input(LENGTHS, "int32")?.set(lengths);
    for (const [name, type] of Object.entries(this.graph.inputs)) {
      const [padded, source] = [runner.input(name, type.dtype), inputs[name]];
      if (padded === undefined || source === undefined) {
        continue;
      }
      const [startOf, rowWidth] = [starts(type, offsets), paddedWidth(type, time)];
      padded.fill(0, 0, members.length * rowWidth);
      for (const [place, series] of members.entries()) {
        padded.set(source.subarray(startOf(series), startOf(series + 1)), place * rowWidth);
      }
    }
  }
}

function limitFor(time: number): number {
  return Math.max(LEAST_TIME_LIMIT, 2 ** (32 - Math.clz32(time - 1)));
}

/** Gives the index of a series' first value, in an array without padding. */
function starts({ shape, perStep }: ExampleType, offsets: Int32Array): (series: number) => number {
  const width = fixedCount(shape);
  return (series) => width * (perStep ? itemAt(offsets, series) : series);
}

function paddedWidth({ shape, perStep }: ExampleType, time: number): number {
  return fixedCount(shape) * (perStep ? time : 1);
}
