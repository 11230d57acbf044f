import { BATCH } from "../graph/dims.js";
import { LENGTHS, lengthsOf } from "../graph/series.js";
import { fixedCount, ShapeError } from "../graph/shape.js";
import type { Weights } from "../graph/stored.js";
import { itemAt } from "../support/lists.js";
import { BatchRunner } from "./batch-runner.js";
import {
  checkInputs,
  type ExampleType,
  type InputValues,
  layerOutput,
  openGraph,
} from "./prediction-graph.js";
import { SeriesPredictor } from "./series-predictor.js";

export { type ExampleType, layerOutput };

const DEFAULT_BATCH_SIZE = 256;

interface PredictorSettings {
  readonly threads?: number;
  /** The most rows that run at once. */
  readonly batchSize?: number;
  /** Layers whose activations join the outputs, each under its `layerOutput` name. */
  readonly layers?: readonly string[];
}

/** A stored graph with its weights, ready to run on any number of rows. */
export class Predictor {
  readonly inputs: Readonly<Record<string, ExampleType>>;
  readonly outputs: Readonly<Record<string, ExampleType>>;
  readonly batchSize: number;
  private readonly engine: BatchRunner | SeriesPredictor;

  constructor(stored: unknown, weights: Weights, settings: PredictorSettings = {}) {
    const { threads, batchSize, layers = [] } = settings;
    this.batchSize = batchSize ?? DEFAULT_BATCH_SIZE;
    const graph = openGraph(stored, weights, layers);
    this.inputs = graph.inputs;
    this.outputs = graph.outputs;
    const takesSeries = Object.values(graph.inputs).some(({ perStep }) => perStep);
    const limits = { rows: this.batchSize, threads };
    this.engine = takesSeries ? new SeriesPredictor(graph, limits) : new BatchRunner(graph, limits);
  }

  /** For series of unequal length, the one that takes the shortest. */
  get runner(): BatchRunner {
    return this.engine instanceof BatchRunner ? this.engine : this.engine.runnerFor();
  }

  /**
   * Inputs and outputs hold `rows` examples one after another. For series, `offsets` holds the step
   * at which each starts and then the end of the last, and nothing is padded on either side.
   */
  predict(inputs: InputValues, rows: number, offsets?: Int32Array): Record<string, Float32Array> {
    if (this.engine instanceof BatchRunner) {
      const lengths = offsets && requireEqualLengths(requireOffsets(offsets, rows));
      checkInputs(this.inputs, inputs, { rows, steps: rows });
      return this.predictRows(inputs, rows, lengths);
    }
    const starts = requireOffsets(offsets, rows);
    checkInputs(this.inputs, inputs, { rows, steps: itemAt(starts, -1) });
    return this.engine.predict(inputs, starts);
  }

  private predictRows(
    inputs: InputValues,
    rows: number,
    lengths: Int32Array | undefined,
  ): Record<string, Float32Array> {
    const { runner } = this;
    const results = Object.entries(this.outputs).map(([name, { shape }]) => {
      const width = fixedCount(shape);
      return { name, width, values: new Float32Array(rows * width) };
    });
    for (let first = 0; first < rows; first += runner.cachedRows) {
      const end = Math.min(rows, first + runner.cachedRows);
      for (const [name, { shape, dtype }] of Object.entries(this.inputs)) {
        const width = fixedCount(shape);
        runner.input(name, dtype)?.set(inputs[name]?.subarray(first * width, end * width) ?? []);
      }
      runner.input(LENGTHS, "int32")?.set((lengths ?? missingOffsets(rows)).subarray(first, end));
      runner.run({ [BATCH]: end - first });
      for (const { name, width, values } of results) {
        values.set(runner.output(name).subarray(0, (end - first) * width), first * width);
      }
    }
    return Object.fromEntries(results.map(({ name, values }) => [name, values]));
  }
}

function requireOffsets(offsets: Int32Array | undefined, rows: number): Int32Array {
  const fits = offsets?.length === rows + 1 && offsets[0] === 0;
  return fits && lengthsOf(offsets).every((length) => length >= 0) ? offsets : missingOffsets(rows);
}

function missingOffsets(rows: number): never {
  const expected = `${rows + 1} offsets that rise from 0, for ${rows} series`;
  throw new ShapeError({ op: "predict", expected, received: "none that do" });
}

function requireEqualLengths(offsets: Int32Array): Int32Array {
  const lengths = lengthsOf(offsets);
  const other = lengths.find((length) => length !== lengths[0]);
  if (other !== undefined) {
    throw new ShapeError({
      op: "predict",
      expected: "series of the one length that the model was built for",
      received: `${lengths[0]} and ${other} steps`,
      hint: "Trim the series to the length of those in training.",
    });
  }
  return lengths;
}
