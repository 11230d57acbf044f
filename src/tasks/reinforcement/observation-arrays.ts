// Observations of any shape: from NumPy files, or from the cells of rows in memory.

import type { DataLog, RowProblem } from "../../data/log.js";
import { sourceName } from "../../data/readers/bytes.js";
import { originOf, type RawTable, rawColumn } from "../../data/table.js";
import { fixedCount } from "../../graph/shape.js";
import { decodeNpy } from "../../ndarray/files/npy.js";
import { type ArraySource, openSources } from "../../ndarray/files/sources.js";
import { NDArray } from "../../ndarray/ndarray.js";
import { OBSERVATION } from "../../rl/policy-ports.js";
import { UserError } from "../../support/errors.js";
import { itemAt, range, valueAt } from "../../support/lists.js";
import type { ExampleBatch, ExampleStream } from "../kinds/kind.js";
import type { DataSource } from "../model.js";
import type { ObservationEncoder } from "./observation-encoder.js";
import { allocate, type Fault } from "./observation-values.js";

const VALUES_PER_BATCH = 2 ** 20;

interface Given {
  /** Its position in its file, from 0. */
  readonly index: number;
  readonly at: RowProblem["at"];
  readonly values: ArrayLike<number | bigint> | Fault;
}

/** The one column of each batch is the examples' indices. */
export async function readObservationArrays(
  source: DataSource,
  encoder: ObservationEncoder,
  log: DataLog,
): Promise<ExampleStream> {
  const { rows, path, morePaths = [] } = source;
  const files = [];
  for (const one of rows === undefined ? [path, ...morePaths] : []) {
    files.push(await openFile({ ...source, path: one }, encoder));
  }
  const parts = rows === undefined ? files : [[givenInRows(rows, source, encoder)]];
  async function* batches(): ExampleStream["batches"] {
    for (const part of parts) {
      for await (const given of part) {
        source.signal?.throwIfAborted();
        yield batchOf(given, encoder, log);
      }
    }
  }
  return { file: sourceName(source), batches: batches(), close: () => {} };
}

async function openFile(
  source: DataSource,
  encoder: ObservationEncoder,
): Promise<AsyncIterable<Given[]>> {
  const file = sourceName(source);
  const array = await openArray(source);
  const isSingle = encoder.misfit(array.shape) === undefined;
  const misfit = isSingle ? undefined : encoder.misfit(array.shape.slice(1));
  if (misfit !== undefined) {
    throw new UserError({ ...misfit, at: { file } });
  }
  const width = fixedCount(encoder.shape);
  const total = isSingle ? 1 : itemAt(array.shape, 0);
  const most = Math.ceil(VALUES_PER_BATCH / width);
  async function* parts(): AsyncIterable<Given[]> {
    for (let first = 0; first < total; first += most) {
      const count = Math.min(most, total - first);
      const { data } = await array.read(first, isSingle ? itemAt(array.shape, 0) : count);
      yield range(count).map((row) => ({
        index: first + row,
        at: { file: `${file}[${first + row}]` },
        values: data.subarray(row * width, (row + 1) * width),
      }));
    }
  }
  return parts();
}

async function openArray(source: DataSource): Promise<ArraySource> {
  try {
    return valueAt(await openSources([source.path], [OBSERVATION], source.stdin), OBSERVATION);
  } catch (cause) {
    if (!(cause instanceof UserError && cause.code === "no-pipeline")) {
      throw cause;
    }
    throw new UserError({
      code: "bad-observation",
      at: { file: sourceName(source) },
      message: "expected observations in a .npy or .npz file",
      hint: "Save them as one NumPy array, whose first axis counts them.",
      cause,
    });
  }
}

/** A cell names an uploaded .npy file, or holds nested lists as JSON. */
function givenInRows(
  rows: RawTable,
  { uploads }: DataSource,
  encoder: ObservationEncoder,
): Given[] {
  return rawColumn(rows, OBSERVATION).map((cell, index) => {
    const at = { ...originOf(rows, index), column: OBSERVATION };
    const upload = uploads?.get(cell);
    const values = upload
      ? valuesOfFile(upload, encoder)
      : valuesOfLists(JSON.parse(cell), encoder);
    return { index, at, values };
  });
}

function valuesOfFile(content: Uint8Array, encoder: ObservationEncoder): Given["values"] {
  try {
    const array = decodeNpy(content, {});
    return encoder.misfit(array.shape) ?? new NDArray(array).toTypedArray();
  } catch (error) {
    if (!(error instanceof UserError)) {
      throw error;
    }
    return { code: error.code, message: error.reason, hint: "Send a .npy file, or nested lists." };
  }
}

function valuesOfLists(lists: unknown[], encoder: ObservationEncoder): Given["values"] {
  const shape: number[] = [];
  let level = [lists] as unknown[];
  while (Array.isArray(level[0])) {
    const { length } = level[0];
    if (!level.every((item) => Array.isArray(item) && item.length === length)) {
      break;
    }
    shape.push(length);
    level = level.flat();
  }
  if (!level.every((value): value is number => typeof value === "number")) {
    return {
      code: "bad-observation",
      message: "expected nested lists of numbers, of equal lengths",
      hint: "Send the whole observation, with no value missing.",
    };
  }
  return encoder.misfit(shape) ?? level;
}

function batchOf(given: readonly Given[], encoder: ObservationEncoder, log: DataLog): ExampleBatch {
  const observations = allocate(encoder.seen.dtype, given.length * encoder.size);
  const good: Given[] = [];
  for (const example of given) {
    const { at, values } = example;
    const encoded = "code" in values ? values : encoder.encode(values);
    if ("code" in encoded) {
      log.reject({ ...encoded, at });
    } else {
      observations.set(encoded, good.length * encoder.size);
      good.push(example);
    }
  }
  return {
    count: good.length,
    inputs: { [OBSERVATION]: observations.subarray(0, good.length * encoder.size) },
    truth: new Map(),
    columns: [good.map(({ index }) => String(index))],
    originOf: (row) => itemAt(good, row).at,
  };
}
