import type { Warning } from "../../support/errors.js";

/** One step's cells by column, as the training data had them. `null` is a missing value. */
export type StepRow = Readonly<Record<string, string | number | boolean | null>>;

export interface StepResult {
  /**
   * By the columns that `predict` writes: one for each row if the model labels steps, and otherwise
   * one for the series so far.
   */
  readonly predictions: Record<string, unknown>[];
  readonly warnings: Warning[];
}

/** All that a series has left in the model. It survives JSON. */
export interface SeriesState {
  readonly version: number;
  readonly layers: Record<string, number[]>;
  /** What the series steps still need of earlier rows. */
  readonly rows: unknown;
}

/** One series that a model is given as it grows. */
export interface LiveSeries {
  /** Takes the next rows, in order. If it throws, the state is as it was. */
  push(...rows: StepRow[]): StepResult;
  /** Starts a new series. */
  reset(): void;
  getState(): SeriesState;
  setState(state: SeriesState): void;
}
