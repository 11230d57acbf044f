// `predict --explain`: how much each source column moves a row's prediction from the baseline.

import { setImmediate } from "node:timers/promises";
import { counted, type DataLog } from "../../data/log.js";
import { type Column, pickCells, type Table } from "../../data/table.js";
import type { OutputColumn } from "../../data/writers/index.js";
import { permutation } from "../../engine/random.js";
import { itemAt, range, valueAt } from "../../support/lists.js";
import type { SourceColumns } from "../kinds/kind.js";
import type { Head } from "../supervised/head.js";
import type { HeadedNetwork } from "../supervised/headed-network.js";
import { columnNamesOf } from "../supervised/readout.js";
import { type Mixture, ShapleyPlan } from "./shapley-plan.js";

/** Signals are heard between so many rows. */
const ROWS_AT_ONCE = 32;

interface Explanation {
  /** The name of the output column that the rest adds up to. */
  readonly explained: string;
  readonly baseline: number;
  readonly contributions: Float64Array;
}

export class Explainer {
  /** The columns that `explain` gives. */
  readonly names: readonly string[];
  readonly #outputs: readonly string[];
  readonly #references: Table;
  readonly #plan: ShapleyPlan;

  constructor(
    private readonly sources: SourceColumns,
    typical: Table,
    private readonly heads: readonly Head[],
    private readonly network: HeadedNetwork,
  ) {
    const columnNames = [
      "explained",
      "baseline",
      ...sources.names.map((name) => `contribution[${name}]`),
    ];
    this.names = columnNamesOf(heads.map((head) => ({ ...head, columnNames })));
    this.#outputs = columnNamesOf(heads);
    this.#references = referenceRows(typical);
    this.#plan = new ShapleyPlan(sources.names.length, [...typical.values()][0]?.length ?? 1);
  }

  /** `predicted` holds the rows' own outputs. */
  async explain(
    rows: Table,
    predicted: readonly OutputColumn[],
    { log, signal }: { log: DataLog; signal: AbortSignal | undefined },
  ): Promise<OutputColumn[]> {
    const byRow: Explanation[][] = [];
    for (const row of range(itemAt(predicted, 0).length)) {
      if (row % ROWS_AT_ONCE === 0) {
        await setImmediate();
        signal?.throwIfAborted();
      }
      byRow.push(this.#explainRow(rows, row, this.#explainedOutputs(predicted, row)));
    }
    const failed = byRow.filter((all) => all.some(isIncomplete)).length;
    log.tally("unexplained-rows", "", failed, (count) => {
      return `contributions are missing for ${counted(count, "row")}, whose values overflow when mixed with typical ones`;
    });
    return this.heads.flatMap((_, head) => {
      const explanations = byRow.map((all) => itemAt(all, head));
      return [
        explanations.map(({ explained }) => explained),
        Float64Array.from(explanations, ({ baseline }) => baseline),
        ...this.sources.names.map((_name, column) =>
          Float64Array.from(explanations, ({ contributions }) => itemAt(contributions, column)),
        ),
      ];
    });
  }

  /** For each head, the position of the number to explain among the outputs. */
  #explainedOutputs(predicted: readonly OutputColumn[], row: number): number[] {
    let first = 0;
    return this.heads.map((head) => {
      const own = predicted.slice(first, first + head.columnNames.length);
      const position = first + explainedColumn(head, own, row);
      first += own.length;
      return position;
    });
  }

  #explainRow(rows: Table, row: number, outputs: readonly number[]): Explanation[] {
    const { mixtures } = this.#plan;
    const values = outputs.map(() => new Float64Array(mixtures.length));
    for (let first = 0; first < mixtures.length; first += this.sources.batchRows) {
      const some = mixtures.slice(first, first + this.sources.batchRows);
      const inputs = this.sources.encode(this.#mix(rows, row, some), some.length);
      const predicted = this.network.outputColumns(inputs, some.length);
      for (const [head, output] of outputs.entries()) {
        itemAt(values, head).set(itemAt(predicted, output) as ArrayLike<number>, first);
      }
    }
    return values.map((predictions, head) => ({
      explained: itemAt(this.#outputs, itemAt(outputs, head)),
      baseline: this.#plan.baseline(predictions),
      contributions: this.#plan.contributions(predictions),
    }));
  }

  #mix(rows: Table, row: number, mixtures: readonly Mixture[]): Table {
    const picks = new Int32Array(mixtures.length);
    const columns = this.sources.names.map((name, column): [string, Column] => {
      const typical = valueAt(this.#references, name);
      for (let index = 0; index < picks.length; index++) {
        const { ranks, size, reference } = mixtures[index] as Mixture;
        picks[index] = (ranks[column] ?? 0) < size ? typical.length : reference;
      }
      return [name, pickCells(withCell(typical, valueAt(rows, name)[row] ?? null), picks)];
    });
    return new Map(columns);
  }
}

/** The positive class's probability, else the greatest one, else the predicted number. */
function explainedColumn(
  { columnNames, positiveClass }: Head,
  predicted: readonly OutputColumn[],
  row: number,
): number {
  if (positiveClass !== null) {
    return columnNames.indexOf(`probability[${positiveClass}]`);
  }
  const probabilities = columnNames.map((name, index) =>
    name.startsWith("probability[") ? Number(itemAt(predicted, index)[row]) : -1,
  );
  const greatest = probabilities.reduce((left, right) => Math.max(left, right));
  return greatest < 0 ? columnNames.indexOf("prediction") : probabilities.indexOf(greatest);
}

function isIncomplete({ contributions }: Explanation): boolean {
  return !contributions.every(Number.isFinite);
}

function withCell(column: Column, cell: Column[number]): Column {
  return column instanceof Float64Array
    ? Float64Array.of(...column, cell as number)
    : [...column, cell as string | null];
}

/** The typical values are stored sorted. Each column gets an order of its own. */
function referenceRows(typical: Table): Table {
  const columns = [...typical].map(([name, values], step): [string, Column] => {
    const order = permutation(values.length, { seed: 0, purpose: "reference", step });
    return [name, pickCells(values, order)];
  });
  return new Map(columns);
}
