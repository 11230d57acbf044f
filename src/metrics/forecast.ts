import { itemAt, range } from "../support/lists.js";
import type { FORECAST_METRICS, Metrics } from "./names.js";
import { RegressionAccumulator } from "./regression.js";

type ForecastMetrics = Metrics<(typeof FORECAST_METRICS)[number]>;

export interface StepScores {
  readonly stepsAhead: number;
  readonly metrics: ForecastMetrics;
}

/** A model's errors, and those of the baseline on the same rows. */
class Comparison {
  readonly model = new RegressionAccumulator();
  private readonly baseline = new RegressionAccumulator();

  add(truth: number, predicted: number, baseline: number): void {
    this.model.add([truth], [predicted]);
    this.baseline.add([truth], [baseline]);
  }

  metrics(): ForecastMetrics {
    const { metrics } = this.model.result();
    const { rmse: baselineRmse, mae: baselineMae } = this.baseline.result().metrics;
    const skill = metrics.rmse !== null && baselineRmse ? 1 - metrics.rmse / baselineRmse : null;
    return { ...metrics, baselineRmse, baselineMae, skill };
  }
}

/** Scores forecasts, over all steps ahead and at each, beside repeating the last value. */
export class ForecastAccumulator {
  private readonly overall = new Comparison();
  private readonly byStep: readonly Comparison[];

  constructor(horizon: number) {
    this.byStep = range(horizon).map(() => new Comparison());
  }

  /** One forecast: the lists hold a value for each step ahead. */
  add(truth: readonly number[], predicted: readonly number[], lastValue: number): void {
    for (const [index, step] of this.byStep.entries()) {
      for (const comparison of [this.overall, step]) {
        comparison.add(itemAt(truth, index), itemAt(predicted, index), lastValue);
      }
    }
  }

  result(): { rows: number; metrics: ForecastMetrics; perStep: StepScores[] } {
    return {
      rows: this.overall.model.result().rows,
      metrics: this.overall.metrics(),
      perStep: this.byStep.map((step, index) => {
        return { stepsAhead: index + 1, metrics: step.metrics() };
      }),
    };
  }
}
