import { NumberList } from "../../metrics/number-list.js";
import type { Outcomes } from "../../metrics/outcomes.js";
import { Ledger, type Scorecard } from "../../metrics/scorecard.js";
import { itemAt } from "../../support/lists.js";
import type { ExampleBatch } from "./kind.js";

/** Notes the examples, or the steps of examples, in the order in which they are scored. */
export class ExampleLedger {
  readonly #ledger: Ledger;
  readonly #seriesOfSteps = new NumberList();
  #examples = 0;
  #areSeries = false;

  /** `keep` names the last of each batch's columns. */
  constructor(keep: readonly string[] = []) {
    this.#ledger = new Ledger(keep);
  }

  /** With `isScored`, a row is each step of the batch that it admits. */
  add(batch: ExampleBatch, isScored?: (step: number) => boolean): void {
    const { count, offsets, keys, columns, columnsPerStep } = batch;
    const ledger = this.#ledger;
    const kept = [...ledger.cells.values()].map((cells, index) => {
      return { cells, given: itemAt(columns, index - ledger.kept.length) };
    });
    const copyCells = (index: number): void => {
      for (const { cells, given } of kept) {
        cells.push(itemAt(given, index));
      }
    };
    this.#areSeries ||= keys !== undefined;
    for (let example = 0; example < count; example++) {
      const place = keys === undefined ? batch.originOf(example) : { file: keys[example] };
      if (isScored === undefined || offsets === undefined) {
        ledger.add(place);
        copyCells(example);
        continue;
      }
      const first = itemAt(offsets, example);
      for (let step = first; step < itemAt(offsets, example + 1); step++) {
        if (isScored(step)) {
          ledger.add(place, step - first);
          copyCells(columnsPerStep ? step : example);
          this.#seriesOfSteps.push(this.#examples + example);
        }
      }
    }
    this.#examples += count;
  }

  scorecard(outcomes: Outcomes): Scorecard {
    const ids = this.#seriesOfSteps.length > 0 ? this.#seriesOfSteps.values : undefined;
    const kind = this.#areSeries ? "series" : "row";
    return { outcomes, ledger: this.#ledger, units: { kind, ids } };
  }
}
