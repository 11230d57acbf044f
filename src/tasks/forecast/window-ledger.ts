import { originOf, rawColumn } from "../../data/table.js";
import { ENOUGH_UNITS } from "../../metrics/gates/bootstrap.js";
import type { Outcomes } from "../../metrics/outcomes.js";
import { Ledger, type Scorecard, type Units } from "../../metrics/scorecard.js";
import { itemAt, range } from "../../support/lists.js";
import type { Series } from "./series.js";
import type { Window } from "./windows.js";

/** Notes the steps that are forecast. The windows of a series must come together, in order. */
export class WindowLedger {
  readonly #ledger: Ledger;
  readonly #windowCounts = new Map<Series, number>();

  constructor(
    private readonly horizon: number,
    keep: readonly string[] = [],
  ) {
    this.#ledger = new Ledger(keep);
  }

  add({ series, end }: Window): void {
    this.#windowCounts.set(series, (this.#windowCounts.get(series) ?? 0) + 1);
    for (let ahead = 0; ahead < this.horizon; ahead++) {
      const { raw, row } = itemAt(series.steps, end + ahead);
      this.#ledger.add(originOf(raw, row), ahead);
      for (const [column, cells] of this.#ledger.cells) {
        cells.push(itemAt(rawColumn(raw, column), row));
      }
    }
  }

  scorecard(outcomes: Outcomes): Scorecard {
    return { outcomes, ledger: this.#ledger, units: this.#units() };
  }

  /** Neighbouring forecasts err alike. Too few series to resample are therefore cut into blocks. */
  #units(): Units {
    const { horizon } = this;
    const areWhole = this.#windowCounts.size >= ENOUGH_UNITS;
    const ids: number[] = [];
    for (const count of this.#windowCounts.values()) {
      const length = areWhole ? count : Math.max(2 * horizon, Math.ceil(Math.sqrt(count)));
      const first = (ids.at(-1) ?? -1) + 1;
      for (const row of range(count * horizon)) {
        ids.push(first + Math.floor(row / (length * horizon)));
      }
    }
    return { kind: areWhole ? "series" : "block", ids };
  }
}
