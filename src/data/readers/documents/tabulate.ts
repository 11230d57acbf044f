// Makes a table of records whose keys are known only by reading them.

import { itemAt } from "../../../support/lists.js";
import { RowStore } from "../../row-store.js";
import type { RawTable } from "../../table.js";
import type { ReaderInput } from "../reader.js";
import { type ColumnPlan, planColumns } from "./columns.js";
import type { RecordOptions } from "./options.js";
import type { FlatRecord, Found } from "./tree.js";

const HELD_IN_MEMORY_BYTES = 32 * 1024 * 1024;
const BATCH_CELLS = 256 * 1024;

/** The columns are the chosen fields, or else every value of any record. */
export function tabulateFields(
  input: ReaderInput,
  source: AsyncIterable<readonly Found[]>,
  { fields, canonical }: Pick<RecordOptions, "fields"> & { readonly canonical: boolean },
): AsyncGenerator<RawTable, void> {
  return tabulate(input, source, planColumns(input, fields), canonical);
}

/**
 * Holds records back, on disk if they are many, until the columns are settled. So a key that first
 * appears in the last record is a column like any other.
 */
export async function* tabulate(
  input: ReaderInput,
  source: AsyncIterable<readonly Found[]>,
  plan: ColumnPlan,
  isTyped: boolean,
): AsyncGenerator<RawTable, void> {
  const { file, piece } = input;
  const held = new RowStore({ file, names: ["record"] }, { memoryLimit: HELD_IN_MEMORY_BYTES });
  let names = piece && [...piece.header.names];

  function* toBatches(records: readonly FlatRecord[], columns: string[]): Generator<RawTable> {
    const batchRows = Math.ceil(BATCH_CELLS / Math.max(1, columns.length));
    for (const batch of alikeRuns(records, batchRows)) {
      const cells = columns.map((name) => batch.map((record) => plan.cell(record, name)));
      const lines = new Float64Array(batch.map(({ line }) => line));
      const canonical = isTyped && itemAt(batch, 0).hasAmbiguousText !== true;
      yield { file, names: columns, rowCount: batch.length, cells, lines, canonical };
    }
  }

  async function* release(columns: string[]): AsyncGenerator<RawTable, void> {
    const cells = columns.map(() => []);
    yield { file, names: columns, rowCount: 0, cells, lines: new Float64Array(0) };
    for await (const batch of held.batches()) {
      yield* toBatches(unpack(batch), columns);
    }
  }

  try {
    if (names !== undefined) {
      yield* release(names);
    }
    for await (const records of soundRuns(source, input)) {
      if (names === undefined) {
        for (const record of records) {
          plan.survey(record);
        }
        if (!plan.isSettled()) {
          held.add(pack(records, file));
          continue;
        }
        names = plan.names();
        yield* release(names);
      }
      yield* toBatches(records, names);
    }
    if (names === undefined && held.rowCount > 0) {
      yield* release(plan.names());
    }
    if (piece === undefined) {
      plan.finish?.();
    }
  } finally {
    held.close();
  }
}

/** Ends a run at each bad record, so that those before it go on even if it fails the command. */
async function* soundRuns(
  source: AsyncIterable<readonly Found[]>,
  { log }: ReaderInput,
): AsyncGenerator<FlatRecord[], void> {
  for await (const batch of source) {
    let run: FlatRecord[] = [];
    for (const found of batch) {
      if (!("code" in found)) {
        run.push(found);
        continue;
      }
      yield* run.length > 0 ? [run] : [];
      run = [];
      log.reject(found);
    }
    yield* run.length > 0 ? [run] : [];
  }
}

function pack(records: readonly FlatRecord[], file: string): RawTable {
  const packed = records.map((record) => JSON.stringify({ ...record, cells: [...record.cells] }));
  const lines = new Float64Array(records.map(({ line }) => line));
  return { file, names: ["record"], rowCount: records.length, cells: [packed], lines };
}

function unpack({ cells }: RawTable): FlatRecord[] {
  return itemAt(cells, 0).map((packed) => {
    const record = JSON.parse(packed);
    return { ...record, cells: new Map(record.cells) };
  });
}

function* alikeRuns(records: readonly FlatRecord[], longest: number): Generator<FlatRecord[]> {
  let start = 0;
  for (let end = 1; end <= records.length; end++) {
    const isAlike = records[end]?.hasAmbiguousText === records[start]?.hasAmbiguousText;
    if (!isAlike || end - start === longest || end === records.length) {
      yield records.slice(start, end);
      start = end;
    }
  }
}
