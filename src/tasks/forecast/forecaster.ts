import type { Predictor } from "../../compiler/predictor.js";
import type { DataLog } from "../../data/log.js";
import { ForecastAccumulator } from "../../metrics/forecast.js";
import type { Scorecard } from "../../metrics/scorecard.js";
import { itemAt, range } from "../../support/lists.js";
import { answer } from "../kinds/running.js";
import type { Evaluation } from "../model.js";
import { NO_CLASSES } from "../supervised/head.js";
import type { WindowPipeline } from "./pipeline.js";
import { frameOf } from "./scaling.js";
import { WindowLedger } from "./window-ledger.js";
import { inBatches, type Window } from "./windows.js";

export interface Forecast extends Window {
  /** For each step ahead, in the target's units. */
  readonly values: readonly number[];
  /** The last value of the window. */
  readonly baseline: number;
}

/** The one way from windows to forecasts, shared by `predict`, `evaluate` and `train`. */
export class Forecaster {
  constructor(
    private readonly predictor: Predictor,
    private readonly pipeline: WindowPipeline,
  ) {}

  forecast(windows: readonly Window[], log: DataLog): Forecast[] {
    const { pipeline } = this;
    const { horizon, scaling } = pipeline.stored;
    // A window that gets no answer is left out, so each carries its number through.
    const numbered = {
      ...pipeline.examples(windows),
      columns: [range(windows.length).map(String)],
    };
    const { answered, outputs } = answer(this.predictor, numbered, [pipeline.target], log);
    return itemAt(answered.columns, 0).map((number, row) => {
      const window = itemAt(windows, Number(number));
      const { level, spread } = frameOf(pipeline.pastOf(window), scaling);
      const scaled = itemAt(outputs, 0).subarray(row * horizon, (row + 1) * horizon);
      const values = Array.from(scaled, (value) => level + spread * value);
      return { ...window, values, baseline: pipeline.lastOf(window).value };
    });
  }

  async score(
    windows: readonly Window[],
    log: DataLog,
    { signal, onForecast, keep }: ScoringOptions,
  ): Promise<Evaluation & { readonly scorecard: Scorecard }> {
    const ledger = new WindowLedger(this.pipeline.stored.horizon, keep);
    const accumulator = new ForecastAccumulator(this.pipeline.stored.horizon);
    for await (const batch of inBatches(windows, signal)) {
      for (const forecast of this.forecast(batch, log)) {
        const { series, end, values, baseline } = forecast;
        const truth = series.steps.slice(end, end + values.length).map(({ value }) => value);
        accumulator.add(truth, values, baseline);
        ledger.add(forecast);
        onForecast?.(forecast);
      }
    }
    const scorecard = ledger.scorecard(accumulator.outcomes());
    return { ...accumulator.result(), ...NO_CLASSES, scorecard };
  }
}

interface ScoringOptions {
  readonly keep?: readonly string[] | undefined;
  readonly signal?: AbortSignal | undefined;
  readonly onForecast?: ((forecast: Forecast) => void) | undefined;
}
