// Finds held-out rows that the network also trains on: equal in every feature and target.

import { permutation } from "../../engine/random.js";
import { itemAt, range, valueAt } from "../../support/lists.js";
import { scramble } from "../../support/numbers.js";
import type { DataLog } from "../log.js";
import type { LabelledRows, Pipeline } from "../pipeline.js";
import { rowsThatFit } from "../row-sample.js";
import { originOf } from "../table.js";

/** The held-out rows that are looked for among all training rows. */
const MOST_PROBES = 1000;
const LEAST_SHARE = 0.01;
const FEWEST_DUPLICATES = 3;
/** Columns go together, so rows coincide several times as often as independent ones would. */
const TIMES_CHANCE = 30;
const FILTER_BITS = 18;
const FILTER_COLUMNS = 2;

/** One number of each row, as 32-bit words. */
interface Lane {
  readonly words: Int32Array;
  readonly offset: number;
  readonly stride: number;
  /** A few common words of a text, such as titles, mostly repeat what other columns say. */
  readonly isWord?: boolean;
}

/** The lanes that come from one column of the file. */
type Group = readonly Lane[];

export function warnOfDuplicates(
  pipeline: Pipeline,
  train: LabelledRows,
  [split, heldOut]: readonly [string, LabelledRows],
  log: DataLog,
): void {
  const count = heldOut.rows.rowCount;
  if (count < FEWEST_DUPLICATES) {
    return;
  }
  const probes = chooseProbes(count, rowsThatFit(MOST_PROBES, pipeline.features.length));
  const heldGroups = groupsOf(pipeline, heldOut);
  const agreement = heldGroups.map((group) => chanceOfAgreeing(group, probes));
  const byChance = agreement
    .filter((chance, index) => !itemAt(heldGroups, index)[0]?.isWord || chance < LEAST_SHARE)
    .reduce((product, chance) => product * chance, train.rows.rowCount);
  const least = Math.max(LEAST_SHARE, TIMES_CHANCE * byChance);
  if (least > 1) {
    return;
  }
  const mostTelling = range(agreement.length)
    .sort((left, right) => itemAt(agreement, left) - itemAt(agreement, right))
    .slice(0, FILTER_COLUMNS);
  const twins = findTwins(
    { ...lanesOf(heldGroups, mostTelling), rows: probes },
    { ...lanesOf(groupsOf(pipeline, train), mostTelling), rowCount: train.rows.rowCount },
  );
  if (twins.size < Math.max(FEWEST_DUPLICATES, least * probes.length)) {
    return;
  }
  const row = Math.min(...twins.keys());
  const amount =
    probes.length === count
      ? `${twins.size} of the ${count}`
      : `about ${Math.round((100 * twins.size) / probes.length)}% of the`;
  const example = `line ${originOf(heldOut.rows, row).line} equals training line ${originOf(train.rows, valueAt(twins, row)).line}`;
  log.warn({
    code: "duplicate-rows",
    message: `${amount} ${split} rows are also training rows (${example}), so their scores may be too good; deduplicate under data.prepare, or keep such rows together with data.split.group`,
  });
}

function chooseProbes(count: number, most: number): number[] {
  return Array.from(permutation(count, { seed: 0, purpose: "duplicates" }).subarray(0, most));
}

function groupsOf(pipeline: Pipeline, { inputs, truth }: LabelledRows): Group[] {
  const groups = new Map<string, Lane[]>();
  const texts = pipeline.sourceFields
    .filter(({ type }) => type === "string")
    .map(({ name }) => name);
  for (const input of pipeline.inputs) {
    const words = wordsOf(valueAt(inputs, input.name));
    const stride = input.features.length;
    for (const offset of range(stride)) {
      const lanes = groups.get(input.columnOf(offset)) ?? [];
      groups.set(input.columnOf(offset), lanes);
      lanes.push({ words, offset, stride, isWord: texts.includes(input.columnOf(offset)) });
    }
  }
  const targets = Array.from(truth.values(), (values) =>
    range(2).map((offset) => ({ words: wordsOf(values), offset, stride: 2 })),
  );
  return [...groups.values(), ...targets];
}

function wordsOf({ buffer, byteOffset, byteLength }: Float32Array | Float64Array): Int32Array {
  return new Int32Array(buffer, byteOffset, byteLength / Int32Array.BYTES_PER_ELEMENT);
}

function hashOf(lanes: Group, row: number): number {
  let hash = 0;
  for (const lane of lanes) {
    hash = scramble(hash + wordAt(lane, row) + 1) | 0;
  }
  return hash;
}

function wordAt({ words, offset, stride }: Lane, row: number): number {
  return words[row * stride + offset] ?? 0;
}

/** How often two different rows have the same value. */
function chanceOfAgreeing(group: Group, rows: readonly number[]): number {
  const counts = new Map<number, number>();
  let pairs = 0;
  for (const row of rows) {
    const hash = hashOf(group, row);
    const earlier = counts.get(hash) ?? 0;
    counts.set(hash, earlier + 1);
    pairs += earlier;
  }
  return pairs / ((rows.length * (rows.length - 1)) / 2);
}

interface Lanes {
  readonly all: Group;
  /** A few that tell most rows apart, and so spare a look at the others. */
  readonly few: Group;
}

function lanesOf(groups: readonly Group[], mostTelling: readonly number[]): Lanes {
  return { all: groups.flat(), few: mostTelling.flatMap((index) => itemAt(groups, index)) };
}

/** For each probe that has one, the first training row that equals it. */
function findTwins(
  probes: Lanes & { readonly rows: readonly number[] },
  train: Lanes & { readonly rowCount: number },
): Map<number, number> {
  const slotOf = ({ few }: Lanes, row: number): number => hashOf(few, row) >>> (32 - FILTER_BITS);
  const isWanted = new Uint8Array(2 ** FILTER_BITS);
  const waiting = new Map<number, number[]>();
  for (const row of probes.rows) {
    isWanted[slotOf(probes, row)] = 1;
    const hash = hashOf(probes.all, row);
    waiting.set(hash, [...(waiting.get(hash) ?? []), row]);
  }
  const twins = new Map<number, number>();
  const areEqual = (probe: number, row: number): boolean =>
    train.all.every(
      (lane, index) => wordAt(lane, row) === wordAt(itemAt(probes.all, index), probe),
    );
  for (let row = 0; row < train.rowCount; row++) {
    if (isWanted[slotOf(train, row)] === 0) {
      continue;
    }
    for (const probe of waiting.get(hashOf(train.all, row)) ?? []) {
      if (!twins.has(probe) && areEqual(probe, row)) {
        twins.set(probe, row);
      }
    }
  }
  return twins;
}
