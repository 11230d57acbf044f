import { itemAt, range } from "../support/lists.js";
import { FORECAST_METRICS, type Metrics, REGRESSION_METRICS } from "./names.js";
import type { Measure, Outcomes } from "./outcomes.js";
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
    return { ...metrics, baselineRmse, baselineMae, skill: skillOf(metrics.rmse, baselineRmse) };
  }

  outcomes(): Outcomes {
    const [model, baseline] = [this.model.outcomes(), this.baseline.outcomes()];
    const read = (values: readonly (number | null)[], name: "rmse" | "mae"): number | null =>
      values[REGRESSION_METRICS.indexOf(name)] ?? null;
    return {
      rows: model.rows,
      names: FORECAST_METRICS,
      passes: model.passes + baseline.passes,
      measureOn(positions): Measure {
        const [ofModel, ofBaseline] = [model.measureOn(positions), baseline.measureOn(positions)];
        return (counts) => {
          const [own, naive] = [ofModel(counts), ofBaseline(counts)];
          const skill = skillOf(read(own, "rmse"), read(naive, "rmse"));
          return [...own, read(naive, "rmse"), read(naive, "mae"), skill];
        };
      },
    };
  }
}

function skillOf(rmse: number | null, baselineRmse: number | null): number | null {
  return rmse !== null && baselineRmse ? 1 - rmse / baselineRmse : null;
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

  outcomes(): Outcomes {
    return this.overall.outcomes();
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
