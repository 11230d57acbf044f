import { itemAt, valueAt } from "../../support/lists.js";
import { type Field, isNumeric } from "../schema/field.js";
import { formatColumn } from "../schema/format.js";
import { parseTable } from "../schema/parse.js";
import { Moments, Quantiles } from "../summaries.js";
import { type Column, originOf, type RawTable, rawColumn } from "../table.js";
import { HistogramCounter } from "./histogram.js";
import type {
  ColumnAnalysis,
  ColumnStatistics,
  EstimatedFigure,
  InvalidCell,
  TopValue,
} from "./types.js";
import { ValueCounts } from "./value-counts.js";

const INVALID_CELLS_KEPT = 5;
const TOP_VALUES_KEPT = 10;

/** One column's figures. Every batch goes through `count`, and then through `addToHistogram`. */
export class ColumnProfile {
  readonly values = new ValueCounts();
  readonly moments = new Moments();
  readonly isQuantity: boolean;
  /** Whether every number so far is whole. */
  isWhole = true;
  readonly #quantiles = new Quantiles();
  readonly #invalidCells: InvalidCell[] = [];
  #histogram: HistogramCounter | undefined;
  #rows = 0;
  #valid = 0;
  #invalid = 0;

  constructor(readonly field: Field) {
    this.isQuantity = isNumeric(field.type) || field.type === "time";
  }

  count(batch: RawTable): void {
    const { name } = this.field;
    // Parsed alone, because a table keeps only the first problem of each row.
    const { table, problems } = parseTable(batch, [this.field]);
    this.#rows += batch.rowCount;
    this.#invalid += problems.size;
    for (const [row, { message }] of problems) {
      if (this.#invalidCells.length < INVALID_CELLS_KEPT) {
        const value = itemAt(rawColumn(batch, name), row);
        this.#invalidCells.push({ ...originOf(batch, row), value, reason: message });
      }
    }
    for (const value of valueAt(table, name)) {
      if (value !== null && !Number.isNaN(value)) {
        this.#addValid(value);
      }
    }
  }

  addToHistogram(column: Column): void {
    if (column instanceof Float64Array && this.moments.count > 0) {
      const { least, most } = this.moments;
      const hasWholeBins = this.isWhole && this.field.type !== "time";
      this.#histogram ??= new HistogramCounter(least, most, hasWholeBins);
      this.#histogram.addAll(column);
    }
  }

  finish(): ColumnAnalysis {
    const statistics = this.#statistics();
    const estimated: EstimatedFigure[] = this.values.isExact ? [] : ["distinct", "topValues"];
    return {
      name: this.field.name,
      type: this.field.type,
      valid: this.#valid,
      invalid: this.#invalid,
      missing: this.#rows - this.#valid - this.#invalid,
      invalidCells: this.#invalidCells,
      distinct: Math.min(this.values.distinct, this.#valid),
      topValues: this.#topValues(),
      statistics,
      estimated: this.#quantiles.isExact ? estimated : [...estimated, "quantiles"],
    };
  }

  #addValid(value: string | number): void {
    this.#valid += 1;
    this.values.add(value);
    if (this.isQuantity && typeof value === "number") {
      this.moments.add(value);
      this.#quantiles.add(value);
      this.isWhole &&= Number.isSafeInteger(value);
    }
  }

  #topValues(): TopValue[] {
    const { name, type } = this.field;
    return this.values.commonest(TOP_VALUES_KEPT).map(([value, count]) => {
      const column = typeof value === "number" ? Float64Array.of(value) : [value];
      return { value: itemAt(formatColumn(column, { name, type }), 0), count };
    });
  }

  #statistics(): ColumnStatistics | null {
    if (this.#histogram === undefined) {
      return null;
    }
    const { count, mean, least, most } = this.moments;
    const { edges, counts } = this.#histogram;
    const at = (share: number): number => this.#quantiles.at(share);
    return {
      mean,
      deviation: count > 1 ? this.moments.deviation(1) : null,
      min: least,
      max: most,
      quantiles: { p5: at(0.05), p25: at(0.25), p50: at(0.5), p75: at(0.75), p95: at(0.95) },
      histogram: { edges, counts },
    };
  }
}
