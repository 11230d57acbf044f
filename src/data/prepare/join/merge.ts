// A merge join: both sides are sorted together by key, and the result back into the left's order.

import { quote } from "../../../support/errors.js";
import { itemAt, range, valueAt } from "../../../support/lists.js";
import type { DataLog } from "../../log.js";
import type { Schema } from "../../schema/field.js";
import { formatColumn } from "../../schema/format.js";
import type { Column, RawTable } from "../../table.js";
import type { Keying } from "../partitioning.js";
import { type Row, readValid, rowAt } from "../rows.js";
import { encodeValue, lacksPart } from "../sorting/keys.js";
import type { NumberedRow } from "../sorting/sort-rows.js";
import type { Sorter } from "../sorting/sorter.js";
import { type Batches, namesOf, type PrepareContext, type TypedSource } from "../step.js";
import { Backlog } from "./backlog.js";
import type { KeyPair } from "./keys.js";

type Side = "left" | "right";

/** Among equal keys the right rows come first, so that each left row finds all its partners. */
const RANKS = { right: "0", left: "1" } as const;

export interface JoinPlan {
  readonly fields: Schema;
  readonly other: TypedSource;
  readonly pairs: readonly KeyPair[];
  /** The positions of the right columns that the result gains. */
  readonly taken: readonly number[];
  /** Whether each side's rows stay without a partner. */
  readonly keeps: Readonly<Record<Side, boolean>>;
}

export async function* mergeJoin(
  batches: Batches,
  plan: JoinPlan,
  context: PrepareContext,
): AsyncGenerator<Row, void> {
  const byKey = context.sorter<NumberedRow>();
  await addSide(byKey, "left", { batches, fields: plan.fields, pairs: plan.pairs }, context);
  const rejected = await addSide(byKey, "right", { ...plan.other, pairs: plan.pairs }, context);
  context.changes.rejectedInJoined += rejected;

  const matcher = new Matcher(plan, context.sorter());
  try {
    for await (const { key, rank, item } of byKey.sorted()) {
      await matcher.moveTo(key);
      await (rank === RANKS.left ? matcher.addLeft(item) : matcher.addRight(item));
    }
    await matcher.moveTo("");
  } finally {
    matcher.close();
  }
  report(matcher, plan, context);
  yield* matcher.result.items();
}

/** Rows of the two sides that match get the same key. */
export function keyedBySide(
  side: Side,
  pairs: readonly KeyPair[],
  { log }: PrepareContext,
): Keying {
  return (batch) => {
    const { raw, keys } = readKeys(batch, side, pairs, log);
    return { raw, keys: range(raw.rowCount).map((row) => keyAt(keys, row)) };
  };
}

function readKeys(
  batch: RawTable,
  side: Side,
  pairs: readonly KeyPair[],
  log: DataLog,
): { raw: RawTable; keys: Column[] } {
  const read = pairs.map((pair) => pair[side]);
  const { raw, table } = readValid(batch, read, log);
  return { raw, keys: pairs.map((pair) => comparable(valueAt(table, pair[side].name), pair)) };
}

function keyAt(keys: readonly Column[], row: number): string {
  return keys.map((column) => encodeValue(column[row])).join("");
}

/** Returns the number of bad rows. */
async function addSide(
  sorter: Sorter<NumberedRow>,
  side: Side,
  { batches, fields, pairs }: Pick<JoinPlan, "fields" | "pairs"> & { readonly batches: Batches },
  { log }: PrepareContext,
): Promise<number> {
  let position = 0;
  let rejected = 0;
  for await (const batch of batches) {
    const { raw, keys } = readKeys(batch, side, pairs, log);
    rejected += batch.rowCount - raw.rowCount;
    const cells = fields.map(({ name }, column) => {
      const index = pairs.findIndex((pair) => pair.isRewritten && pair[side].name === name);
      return index < 0
        ? itemAt(raw.cells, column)
        : formatColumn(itemAt(keys, index), itemAt(pairs, index).field);
    });
    const rewritten = { ...raw, cells };
    for (let row = 0; row < raw.rowCount; row++) {
      await sorter.add({
        key: keyAt(keys, row),
        rank: RANKS[side],
        item: { ...rowAt(rewritten, row), position: position++ },
      });
    }
  }
  return rejected;
}

function comparable(column: Column, { asText }: KeyPair): Column {
  if (asText && column instanceof Float64Array) {
    return Array.from(column, (value) => (Number.isNaN(value) ? null : String(value)));
  }
  return column;
}

/** Takes the rows of one key after another, and puts what they make into `result`. */
class Matcher {
  readonly unmatched = { left: 0, right: 0 };
  /** The rows made beyond one for each left row that has partners. */
  repeats = 0;
  #key = "";
  #partners = new Backlog<NumberedRow>();
  #isMatched = false;
  /** For each left column that is a key, where the right rows have it. */
  readonly #keySources: readonly (number | undefined)[];

  constructor(
    private readonly plan: JoinPlan,
    readonly result: Sorter<Row>,
  ) {
    const rightNames = namesOf(plan.other.fields);
    this.#keySources = plan.fields.map(({ name }) => {
      const pair = plan.pairs.find(({ left }) => left.name === name);
      return pair && rightNames.indexOf(pair.right.name);
    });
  }

  async moveTo(key: string): Promise<void> {
    if (key === this.#key) {
      return;
    }
    for (const row of this.#isMatched ? [] : this.#partners) {
      await this.#addLoneRight(row);
    }
    this.#partners.close();
    this.#partners = new Backlog();
    this.#isMatched = false;
    this.#key = key;
  }

  async addRight(row: NumberedRow): Promise<void> {
    if (lacksPart(this.#key)) {
      await this.#addLoneRight(row);
    } else {
      this.#partners.add(row);
    }
  }

  async addLeft(row: NumberedRow): Promise<void> {
    const { taken, keeps } = this.plan;
    if (this.#partners.count === 0) {
      this.unmatched.left += 1;
      if (keeps.left) {
        await this.#emit("left", row, [...row.cells, ...taken.map(() => "")]);
      }
      return;
    }
    this.#isMatched = true;
    this.repeats += this.#partners.count - 1;
    for (const partner of this.#partners) {
      const canonical = row.canonical && partner.canonical;
      await this.#emit("left", { ...row, canonical }, [...row.cells, ...this.#takenFrom(partner)]);
    }
  }

  close(): void {
    this.#partners.close();
  }

  async #addLoneRight(row: NumberedRow): Promise<void> {
    this.unmatched.right += 1;
    if (this.plan.keeps.right) {
      const keys = this.#keySources.map((source) =>
        source === undefined ? "" : itemAt(row.cells, source),
      );
      await this.#emit("right", row, [...keys, ...this.#takenFrom(row)]);
    }
  }

  #takenFrom({ cells }: Row): string[] {
    return this.plan.taken.map((column) => itemAt(cells, column));
  }

  #emit(side: Side, { position, ...origin }: NumberedRow, cells: readonly string[]): Promise<void> {
    // "left" sorts before "right".
    return this.result.add({ key: side, rank: encodeValue(position), item: { ...origin, cells } });
  }
}

function report(
  { unmatched, repeats }: Matcher,
  { keeps, other }: JoinPlan,
  context: PrepareContext,
): void {
  const file = quote(other.file);
  if (keeps.left) {
    context.note(
      "rows-unmatched",
      unmatched.left,
      (rows) => `kept ${rows} without a match in ${file}`,
    );
  } else {
    context.count(
      "dropped",
      unmatched.left,
      (rows) => `dropped ${rows} without a match in ${file}`,
    );
  }
  if (keeps.right) {
    context.count("added", unmatched.right, (rows) => `added ${rows} of ${file} without a match`);
  } else {
    context.note(
      "rows-unmatched",
      unmatched.right,
      (rows) => `found no match for ${rows} of ${file}`,
    );
  }
  context.count("added", repeats, (rows) => `added ${rows}, because keys repeat in ${file}`);
}
