// Permutation importance: how much worse a metric gets when one source column is shuffled.

import { setImmediate } from "node:timers/promises";
import { DataLog } from "../../data/log.js";
import { RowSample, rowsThatFit } from "../../data/row-sample.js";
import { Moments } from "../../data/summaries/moments.js";
import { type Column, numberColumn, pickCells, type Table } from "../../data/table.js";
import { permutation } from "../../engine/random.js";
import type { ColumnImportance, Importance, ImportanceSettings } from "../../metrics/importance.js";
import { isLowerBetter } from "../../metrics/names.js";
import { UserError } from "../../support/errors.js";
import { range, valueAt } from "../../support/lists.js";
import type { ExampleBatch, SourceColumns } from "../kinds/kind.js";
import type { HeadedNetwork } from "../supervised/headed-network.js";

const MOST_ROWS = 10_000;

/** Keeps a sample of the rows that go by, so that a pipe need not be read twice. */
export class ImportanceMeter {
  readonly #sample: RowSample;
  #lastBatch: Table = new Map();
  #targets: readonly string[] = [];

  constructor(
    private readonly sources: SourceColumns,
    private readonly network: HeadedNetwork,
    private readonly settings: ImportanceSettings,
  ) {
    this.#sample = new RowSample(rowsThatFit(MOST_ROWS, sources.names.length), settings.seed);
  }

  add({ count, sources = new Map(), truth }: ExampleBatch): void {
    this.#lastBatch = new Map([...sources, ...truth]);
    this.#targets = [...truth.keys()];
    this.#sample.offerAll([...this.#lastBatch.values()], count);
  }

  async measure(signal: AbortSignal | undefined): Promise<Importance> {
    const { metric, repeats, seed } = this.settings;
    const table = RowSample.join([this.#sample], this.#lastBatch);
    const rows = [...table.values()][0]?.length ?? 0;
    const score = this.#score(table, rows);
    const worsening = isLowerBetter(metric) ? 1 : -1;
    // Every column gets the same shuffles, so that chance favours none.
    const orders = range(repeats).map((step) =>
      permutation(rows, { seed, purpose: "importance", step }),
    );
    const columns: ColumnImportance[] = [];
    for (const column of this.sources.names) {
      const losses = new Moments();
      for (const order of orders) {
        await setImmediate();
        signal?.throwIfAborted();
        const shuffled = new Map(table).set(column, pickCells(valueAt(table, column), order));
        losses.add(worsening * (this.#score(shuffled, rows, column) - score));
      }
      columns.push({ column, mean: losses.mean + 0, deviation: losses.deviation() });
    }
    columns.sort((left, right) => right.mean - left.mean);
    return { metric, score, rows, repeats, seed, columns };
  }

  #score(table: Table, rows: number, shuffled?: string): number {
    const scoring = this.network.startScoring(new DataLog({ onBadRow: "skip" }));
    for (let first = 0; first < rows; first += this.sources.batchRows) {
      const count = Math.min(this.sources.batchRows, rows - first);
      const part = new Map<string, Column>();
      for (const [name, column] of table) {
        part.set(name, column.slice(first, first + count));
      }
      scoring.add({
        count,
        inputs: this.sources.encode(part, count),
        truth: new Map(this.#targets.map((name) => [name, numberColumn(part, name)])),
        columns: [],
        originOf: () => ({}),
      });
    }
    const { metric } = this.settings;
    return scoring.result().metrics[metric] ?? refuseUndefined(metric, shuffled);
  }
}

function refuseUndefined(metric: string, shuffled: string | undefined): never {
  const rows = shuffled === undefined ? "these rows" : "these rows once a column is shuffled";
  throw new UserError({
    code: "undefined-metric",
    message: `importance cannot be measured by ${metric}, which is undefined for ${rows}`,
    hint: "Choose another with --importance-metric, or give rows of every class.",
  });
}
