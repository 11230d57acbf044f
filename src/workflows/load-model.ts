import { type Prediction, predictionsOf } from "../serve/inference/outputs.js";
import { type Row, readRows } from "../serve/inference/rows.js";
import {
  type LoadOptions,
  type ModelDescription,
  ServedModel,
} from "../serve/inference/served-model.js";
import type { Warning } from "../support/errors.js";

export interface RowPredictions {
  /** One for each row, in order, unless the rows are the steps of series. */
  readonly predictions: Prediction[];
  readonly warnings: Warning[];
}

/** A model in memory. Calls may overlap. */
export interface LoadedModel extends ModelDescription {
  /** Rejects with a `RowError` for the first bad row. */
  predict(rows: readonly Row[]): Promise<RowPredictions>;
}

/** Opens a model zip for rows in memory. It reads no file afterwards. */
export async function loadModel(path: string, options: LoadOptions = {}): Promise<LoadedModel> {
  const model = await ServedModel.open(path, options);
  return {
    ...model.description,
    async predict(rows): Promise<RowPredictions> {
      const { scorer } = model;
      const scored = await scorer.scoreAlone(readRows(rows, scorer.intake));
      return { predictions: predictionsOf(scored), warnings: scored.warnings ?? [] };
    },
  };
}
