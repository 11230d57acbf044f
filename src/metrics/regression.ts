import { itemAt } from "../support/lists.js";
import { ratio } from "./arithmetic.js";
import { type Metrics, REGRESSION_METRICS } from "./names.js";
import { NumberList } from "./number-list.js";
import { type Answers, type Outcomes, summedOutcomes } from "./outcomes.js";

export interface RegressionScores {
  readonly rows: number;
  readonly metrics: Metrics<(typeof REGRESSION_METRICS)[number]>;
}

/** Scores predicted numbers. How the rows are batched changes no result. */
export class RegressionAccumulator {
  private readonly truth = new NumberList();
  private readonly predictions = new NumberList();
  private rows = 0;
  private squaredError = 0;
  private absoluteError = 0;
  private mean = 0;
  private squaredDeviation = 0;

  /** Both lists are in the target's own units. */
  add(truth: ArrayLike<number>, predictions: ArrayLike<number>): void {
    if (predictions.length !== truth.length) {
      throw new RangeError(`expected ${truth.length} predictions, received ${predictions.length}`);
    }
    for (let row = 0; row < truth.length; row += 1) {
      const actual = itemAt(truth, row);
      const error = itemAt(predictions, row) - actual;
      this.truth.push(actual);
      this.predictions.push(itemAt(predictions, row));
      this.rows += 1;
      this.squaredError += error * error;
      this.absoluteError += Math.abs(error);

      // Welford's update: a plain sum of squares cancels for targets far from zero.
      const deviation = actual - this.mean;
      this.mean += deviation / this.rows;
      this.squaredDeviation += deviation * (actual - this.mean);
    }
  }

  answers(): Answers {
    return { truth: this.truth.values, outputs: this.predictions.values };
  }

  outcomes(): Outcomes {
    const [truth, predictions] = [this.truth.values, this.predictions.values];
    const errors = truth.map((actual, row) => (predictions[row] ?? 0) - actual);
    const columns = {
      squaredError: errors.map((error) => error * error),
      absoluteError: errors.map(Math.abs),
      offset: truth.map((actual) => actual - this.mean),
      squaredOffset: truth.map((actual) => (actual - this.mean) ** 2),
    };
    return summedOutcomes(columns, REGRESSION_METRICS, (totals) => {
      const spread = totals.squaredOffset - totals.offset ** 2 / totals.rows;
      // Rounding leaves a trace of spread among equal targets.
      const squaredDeviation = spread > 1e-11 * totals.squaredOffset ? spread : 0;
      return metricsOf(totals.rows, totals.squaredError, totals.absoluteError, squaredDeviation);
    });
  }

  result(): RegressionScores {
    const { rows, squaredError, absoluteError, squaredDeviation } = this;
    return { rows, metrics: metricsOf(rows, squaredError, absoluteError, squaredDeviation) };
  }
}

function metricsOf(
  rows: number,
  squaredError: number,
  absoluteError: number,
  squaredDeviation: number,
): RegressionScores["metrics"] {
  const mse = ratio(squaredError, rows);
  const unexplained = ratio(squaredError, squaredDeviation);
  return {
    mse,
    rmse: mse === null ? null : Math.sqrt(mse),
    mae: ratio(absoluteError, rows),
    r2: unexplained === null ? null : 1 - unexplained,
  };
}
