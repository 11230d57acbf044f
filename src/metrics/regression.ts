import { itemAt } from "../support/lists.js";
import { ratio } from "./arithmetic.js";
import type { Metrics, REGRESSION_METRICS } from "./names.js";
import { NumberList } from "./number-list.js";
import type { Answers } from "./outcomes.js";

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

  result(): RegressionScores {
    const mse = ratio(this.squaredError, this.rows);
    const unexplained = ratio(this.squaredError, this.squaredDeviation);
    return {
      rows: this.rows,
      metrics: {
        mse,
        rmse: mse === null ? null : Math.sqrt(mse),
        mae: ratio(this.absoluteError, this.rows),
        r2: unexplained === null ? null : 1 - unexplained,
      },
    };
  }
}
