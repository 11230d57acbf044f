// A whole split as the network will see it, in memory or in a file mapped into memory.

import { mapFile } from "../engine/mapped-file.js";
import { withinMemory } from "../engine/memory.js";
import { itemAt, valueAt } from "../support/lists.js";
import { TemporaryFile } from "../support/temporary-file.js";
import type { DataLog } from "./log.js";
import type { LabelledRows, Pipeline } from "./pipeline.js";
import type { RawRows } from "./row-store.js";
import { originOf, type RawTable, rawColumn } from "./table.js";

interface FeatureSink {
  append(values: Float32Array): void;
  finish(): Float32Array;
}

function memorySink(capacity: number): FeatureSink {
  const all = withinMemory(
    capacity * Float32Array.BYTES_PER_ELEMENT,
    () => new Float32Array(capacity),
  );
  let length = 0;
  return {
    append(values) {
      all.set(values, length);
      length += values.length;
    },
    finish: () => all.subarray(0, length),
  };
}

function fileSink(): FeatureSink {
  const file = new TemporaryFile();
  return {
    append: (values) => file.append(values),
    finish() {
      try {
        return new Float32Array(mapFile(file.descriptor, file.bytes));
      } finally {
        file.close();
      }
    },
  };
}

export function featureBytes(pipeline: Pipeline, rowCount: number): number {
  const width = pipeline.inputs.reduce((total, { features }) => total + features.length, 0);
  return rowCount * width * Float32Array.BYTES_PER_ELEMENT;
}

interface WantedOfBatches {
  readonly weights: boolean;
  /** Whether the values that the inputs were made from will be looked at. */
  readonly sources: boolean;
}

export type EncodedRowsWithTruth = Omit<LabelledRows, "targets">;

export type EncodeBatches = (
  ...request: Parameters<typeof encodeBatches>
) => AsyncIterable<EncodedRowsWithTruth>;

export async function* encodeBatches(
  pipeline: Pipeline,
  rows: Pick<RawRows, "batches">,
  { weights }: WantedOfBatches,
  log: DataLog,
): AsyncGenerator<LabelledRows, void> {
  for await (const batch of rows.batches()) {
    yield pipeline.encodeLabelled(batch, log, { weights });
  }
}

interface EncodeOptions {
  /** Where the rows lie on other machines, encodes them there. */
  readonly encode?: EncodeBatches;
  readonly onDisk: boolean;
  /** Only rows that enter the loss need them. */
  readonly weights: boolean;
  readonly onBatch?: ((batch: EncodedRowsWithTruth) => void) | undefined;
}

/** The result's `rows` tell where each came from, and have cells for the carried columns alone. */
export async function encodeRows(
  pipeline: Pipeline,
  rows: RawRows,
  { onDisk, weights: wantsWeights, onBatch, encode = encodeBatches }: EncodeOptions,
  log: DataLog,
): Promise<LabelledRows> {
  const most = rows.rowCount;
  const sinks = new Map(
    pipeline.inputs.map(({ name, features }) => [
      name,
      onDisk ? fileSink() : memorySink(most * features.length),
    ]),
  );
  const truth = new Map(pipeline.targets.map(({ name }) => [name, new Float64Array(most)]));
  const hasWeights = wantsWeights && pipeline.toJSON().weights !== undefined;
  const weights = hasWeights ? new Float32Array(most) : undefined;
  const origins = new Origins(rows.file, most, pipeline.toJSON().carried ?? []);
  const wanted = { weights: hasWeights, sources: onBatch !== undefined };
  for await (const encoded of encode(pipeline, rows, wanted, log)) {
    for (const [name, sink] of sinks) {
      sink.append(valueAt(encoded.inputs, name));
    }
    for (const [name, values] of truth) {
      values.set(valueAt(encoded.truth, name), origins.count);
    }
    weights?.set(encoded.weights ?? [], origins.count);
    origins.add(encoded.rows);
    onBatch?.(encoded);
  }

  const { count } = origins;
  const truthOf = (name: string): Float64Array => valueAt(truth, name).subarray(0, count);
  return {
    rows: origins.toTable(),
    inputs: new Map(Array.from(sinks, ([name, sink]) => [name, sink.finish()])),
    targets: new Map(
      pipeline.targets.map((codec) => [codec.name, codec.encode(truthOf(codec.name))]),
    ),
    truth: new Map(pipeline.targets.map(({ name }) => [name, truthOf(name)])),
    weights: weights?.subarray(0, count),
  };
}

class Origins {
  count = 0;
  readonly #lines: Float64Array;
  readonly #cells: string[][];
  #files: string[] | undefined;

  constructor(
    private readonly file: string,
    most: number,
    private readonly carried: readonly string[],
  ) {
    this.#cells = carried.map(() => []);
    this.#lines = new Float64Array(most);
  }

  add(batch: RawTable): void {
    if (batch.files !== undefined || batch.file !== this.file) {
      this.#files ??= new Array<string>(this.count).fill(this.file);
    }
    for (let row = 0; this.#files !== undefined && row < batch.rowCount; row++) {
      this.#files.push(originOf(batch, row).file);
    }
    for (const [index, name] of this.carried.entries()) {
      for (const cell of rawColumn(batch, name)) {
        itemAt(this.#cells, index).push(cell);
      }
    }
    this.#lines.set(batch.lines, this.count);
    this.count += batch.rowCount;
  }

  toTable(): RawTable {
    const lines = this.#lines.subarray(0, this.count);
    return {
      file: this.file,
      names: this.carried,
      cells: this.#cells,
      rowCount: this.count,
      lines,
      files: this.#files,
    };
  }
}
