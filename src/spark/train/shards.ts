// The training rows on the cluster: one partition of packed examples for each worker.

import { permutation } from "../../engine/random.js";
import { lengthsOf, offsetsOf } from "../../graph/series.js";
import { sum } from "../../metrics/arithmetic.js";
import { itemAt, range } from "../../support/lists.js";
import { type Examples, type Role, selectRows } from "../../training/examples.js";
import type { TrainingRequest } from "../../training/request.js";
import type { Cluster, Dataset, Frame } from "../cluster.js";
import { fromFrame, toFrame } from "../executor-task.js";

const FRAME_BYTES = 4 * 2 ** 20;

export interface Shards {
  /** Kept by the executors. Each frame is the `toFrame` of a part of a `Shard`. */
  readonly dataset: Dataset;
  /** Of each shard. None is empty. */
  readonly rows: readonly number[];
}

export interface Shard {
  readonly examples: Examples;
  /** Each example's place among all the training rows. */
  readonly positions: Int32Array;
}

type Values = Float32Array | Int32Array | Uint8Array;
type TrainingRows = Pick<TrainingRequest, "network" | "train" | "seed">;

/** Evenly, and at random since files may be sorted. Each hand is in rising order. */
export function dealRows(rows: number, workers: number, seed: number): Int32Array[] {
  const order = permutation(rows, { seed, purpose: "shards" });
  const startOf = (worker: number): number => Math.ceil((worker * rows) / workers);
  return range(workers).map((worker) => order.slice(startOf(worker), startOf(worker + 1)).sort());
}

export async function scatterShards(
  cluster: Cluster,
  request: TrainingRows,
  workers: number,
): Promise<Shards> {
  const hands = dealRows(request.train.rows, workers, request.seed);
  const scattered = await cluster.scatter(hands.map((hand) => packRows(request, hand)));
  return { dataset: await cluster.keep(scattered), rows: hands.map(({ length }) => length) };
}

function* packRows({ network, train }: TrainingRows, hand: Int32Array): Iterable<Frame> {
  const arrays = [...Object.values(train.inputs), ...Object.values(train.targets)];
  const rowBytes = sum(arrays.map(({ byteLength }) => byteLength)) / train.rows;
  const rowsPerFrame = Math.ceil(FRAME_BYTES / rowBytes);
  for (let first = 0; first < hand.length; first += rowsPerFrame) {
    const positions = hand.slice(first, first + rowsPerFrame);
    const part: Shard = { positions, examples: selectRows(network, train, [...positions]) };
    yield toFrame(part);
  }
}

export async function readShard(frames: AsyncIterable<Frame>): Promise<Shard> {
  const parts: Shard[] = [];
  for await (const frame of frames) {
    parts.push(fromFrame<Shard>(frame));
  }
  const positions = joined(parts.map((part) => part.positions));
  const all = parts.map(({ examples }) => examples);
  const lengths = all.flatMap(({ offsets }) => (offsets ? [lengthsOf(offsets)] : []));
  const examples = {
    rows: positions.length,
    inputs: joinedByName(all, "inputs"),
    targets: joinedByName(all, "targets"),
    offsets: lengths.length === 0 ? undefined : offsetsOf(joined(lengths)),
  };
  return { positions, examples };
}

function joinedByName<Chosen extends Role>(parts: Examples[], role: Chosen): Examples[Chosen] {
  const entries = Object.keys(itemAt(parts, 0)[role]).map((name) => [
    name,
    joined(parts.map((part) => part[role][name] as Values)),
  ]);
  return Object.fromEntries(entries);
}

function joined<Kind extends Values>(parts: readonly Kind[]): Kind {
  const construct = itemAt(parts, 0).constructor as new (length: number) => Kind;
  const whole = new construct(sum(parts.map(({ length }) => length)));
  let start = 0;
  for (const part of parts) {
    whole.set(part, start);
    start += part.length;
  }
  return whole;
}
