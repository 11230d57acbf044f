import { itemAt, valueAt } from "../../support/lists.js";
import type { Mergeable } from "../passes.js";
import { type Field, isNumeric } from "../schema/field.js";
import { formatColumn } from "../schema/format.js";
import { parseTable } from "../schema/parse.js";
import { Moments } from "../summaries/moments.js";
import { Quantiles } from "../summaries/quantiles.js";
import { originOf, type RawTable, rawColumn } from "../table.js";
import { HistogramCounter } from "./histogram.js";
import type {
  ColumnAnalysis,
  ColumnStatistics,
  EstimatedFigure,
  Histogram,
  InvalidCell,
  TopValue,
} from "./types.js";
import { type SavedCounts, ValueCounts } from "./value-counts.js";

const INVALID_CELLS_KEPT = 5;
const TOP_VALUES_KEPT = 10;

interface SavedProfile {
  readonly values: SavedCounts;
  readonly moments: ReturnType<Moments["save"]>;
  readonly quantiles: ReturnType<Quantiles["save"]>;
  readonly isWhole: boolean;
  readonly invalidCells: readonly InvalidCell[];
  readonly rows: number;
  readonly valid: number;
  readonly invalid: number;
}

/** One column's figures, bar the histogram, which needs their range and so a later pass. */
export class ColumnProfile implements Mergeable<RawTable, SavedProfile> {
  readonly values = new ValueCounts();
  readonly moments = new Moments();
  readonly isQuantity: boolean;
  /** Whether every number so far is whole. */
  isWhole = true;
  readonly #quantiles = new Quantiles();
  readonly #invalidCells: InvalidCell[] = [];
  #rows = 0;
  #valid = 0;
  #invalid = 0;

  constructor(readonly field: Field) {
    this.isQuantity = isNumeric(field.type) || field.type === "time";
  }

  add(batch: RawTable): void {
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

  save(): SavedProfile {
    return {
      values: this.values.save(),
      moments: this.moments.save(),
      quantiles: this.#quantiles.save(),
      isWhole: this.isWhole,
      invalidCells: this.#invalidCells,
      rows: this.#rows,
      valid: this.#valid,
      invalid: this.#invalid,
    };
  }

  merge(saved: SavedProfile): void {
    this.values.merge(saved.values);
    this.moments.merge(saved.moments);
    this.#quantiles.merge(saved.quantiles);
    this.isWhole &&= saved.isWhole;
    this.#invalidCells.push(...saved.invalidCells);
    this.#invalidCells.splice(INVALID_CELLS_KEPT);
    this.#rows += saved.rows;
    this.#valid += saved.valid;
    this.#invalid += saved.invalid;
  }

  /** Empty bins over the column's range. Undefined if it has no valid number or time. */
  startHistogram(): HistogramCounter | undefined {
    const { count, least, most } = this.moments;
    const hasWholeBins = this.isWhole && this.field.type !== "time";
    return count === 0 ? undefined : new HistogramCounter(least, most, hasWholeBins);
  }

  finish(histogram: Histogram | undefined): ColumnAnalysis {
    const statistics = histogram === undefined ? null : this.#statistics(histogram);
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

  #statistics({ edges, counts }: Histogram): ColumnStatistics {
    const { count, mean, least, most } = this.moments;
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
