import { valueAt } from "../../support/lists.js";
import type { Drift, RequirementResult, SlicedColumn } from "../findings.js";
import type { Metrics } from "../names.js";
import { allPositions } from "../outcomes.js";
import {
  type DriftSubject,
  EVERY,
  type FigureSubject,
  keepsLimit,
  type Requirement,
} from "../requirements.js";
import type { Scorecard } from "../scorecard.js";
import { type Estimates, estimate, type Seeded } from "./intervals.js";
import { type RowsByValue, rowsByValue, slicesOf } from "./slices.js";

/** What is known of one evaluation. */
export interface Evidence {
  readonly metrics: Metrics;
  readonly scorecard: Pick<Scorecard, "outcomes" | "units"> | undefined;
  /** By column, a cell for each of the scorecard's rows. */
  readonly cells: ReadonlyMap<string, readonly string[]>;
  readonly drift?: Drift | undefined;
}

/** One of the values that a requirement covers. */
interface Reading {
  readonly name: string;
  readonly value: number | null;
}

/** Answers questions about an evaluation. No set of rows is resampled twice. */
export class Examination {
  readonly #estimates = new Map<readonly number[] | undefined, Estimates>();
  readonly #columns = new Map<string, { values: RowsByValue; slices: RowsByValue }>();

  constructor(
    private readonly evidence: Evidence,
    private readonly seeded: Seeded,
  ) {}

  /** Of the rows at these positions, or of all. */
  async estimates(rows?: readonly number[]): Promise<Estimates | undefined> {
    const { scorecard } = this.evidence;
    if (scorecard !== undefined && !this.#estimates.has(rows)) {
      const positions = rows ? Int32Array.from(rows) : allPositions(scorecard.outcomes.rows);
      this.#estimates.set(rows, await estimate(scorecard, positions, this.seeded));
    }
    return this.#estimates.get(rows);
  }

  async slice(column: string): Promise<SlicedColumn> {
    const names = Object.keys(this.evidence.metrics);
    const slices = [];
    for (const [value, rows] of this.#column(column).slices) {
      const { values = {}, intervals = {} } = (await this.estimates(rows)) ?? {};
      const metrics = Object.fromEntries(names.map((name) => [name, values[name] ?? null]));
      slices.push({ value, rows: rows.length, metrics, intervals });
    }
    return { column, slices };
  }

  /** Of several values, the one that is furthest on the wrong side of the limit decides. */
  async check(requirement: Requirement): Promise<RequirementResult> {
    const { expression, subject, comparison } = requirement;
    const readings = subject.kind === "drift" ? this.#drift(subject) : await this.#figures(subject);
    const sign = comparison.startsWith(">") ? 1 : -1;
    const margin = ({ value }: Reading): number => (value === null ? -Infinity : sign * value);
    const worst = readings.reduce(
      (found, reading) => (margin(reading) < margin(found) ? reading : found),
      readings[0] ?? { name: expression, value: null },
    );
    const { name, value } = worst;
    const passed = keepsLimit(requirement, value);
    return { expression, value, passed, ...(readings.length > 1 && { worst: name }) };
  }

  #drift({ column: wanted }: DriftSubject): Reading[] {
    const readings = (this.evidence.drift?.columns ?? [])
      .filter(({ column }) => wanted === EVERY || column === wanted)
      .map(({ column, psi }) => ({ name: `drift[${column}]`, value: psi }));
    return readings.length > 0 ? readings : [{ name: "drift", value: null }];
  }

  async #figures({ names, slice, end }: FigureSubject): Promise<Reading[]> {
    const read = (found: Estimates | undefined, name: string): number | null =>
      (end === undefined ? found?.values[name] : found?.intervals[name]?.[end]) ?? null;
    if (slice === undefined) {
      const found = await this.estimates();
      // The reported metric is the one to judge: resampling's sums may round differently.
      const reported = end === undefined ? this.evidence.metrics : {};
      return names.map((name) => ({ name, value: reported[name] ?? read(found, name) }));
    }
    const { values, slices } = this.#column(slice.column);
    const readings: Reading[] = [];
    for (const value of slice.value === EVERY ? slices.keys() : [slice.value]) {
      const rows = slices.get(value) ?? values.get(value);
      const found = rows && (await this.estimates(rows));
      for (const name of names) {
        readings.push({ name: `${name}[${slice.column}=${value}]`, value: read(found, name) });
      }
    }
    return readings;
  }

  #column(column: string): { values: RowsByValue; slices: RowsByValue } {
    if (!this.#columns.has(column)) {
      const values = rowsByValue(valueAt(this.evidence.cells, column));
      this.#columns.set(column, { values, slices: slicesOf(values) });
    }
    return valueAt(this.#columns, column);
  }
}
