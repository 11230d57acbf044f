import { itemAt } from "../support/lists.js";
import { clamp } from "../support/numbers.js";
import type { IsotonicCurve } from "./stored.js";
import { tallyByScore } from "./tallies.js";

/** Neighbouring scores that share one probability. */
interface Pool {
  readonly lowest: number;
  readonly highest: number;
  readonly rows: number;
  readonly yeses: number;
}

/** The rising curve nearest to the answers, by pooling adjacent violators. */
export function fitIsotonic(scores: Float64Array, answers: Float64Array): IsotonicCurve {
  const pools: Pool[] = [];
  for (const { score, rows, yeses } of tallyByScore(scores, answers)) {
    let pool: Pool = { lowest: score, highest: score, rows, yeses };
    for (let last = pools.at(-1); last && !rises(last, pool); last = pools.at(-1)) {
      pools.pop();
      const joined = { rows: last.rows + pool.rows, yeses: last.yeses + pool.yeses };
      pool = { lowest: last.lowest, highest: score, ...joined };
    }
    pools.push(pool);
  }

  // So many rows cannot show that something never happens.
  const least = 1 / (scores.length + 2);
  const points = pools.flatMap(({ lowest, highest, rows, yeses }) => {
    const probability = clamp(yeses / rows, least, 1 - least);
    return [...new Set([lowest, highest])].map((score) => ({ score, probability }));
  });
  return {
    logOdds: points.map(({ score }) => score),
    probabilities: points.map(({ probability }) => probability),
  };
}

function rises(lower: Pool, higher: Pool): boolean {
  return lower.yeses * higher.rows < higher.yeses * lower.rows;
}

/** Straight lines join the points, and the curve is level beyond its ends. */
export function interpolate({ logOdds, probabilities }: IsotonicCurve, score: number): number {
  let [low, high] = [0, logOdds.length - 1];
  if (score <= itemAt(logOdds, low) || score >= itemAt(logOdds, high)) {
    return itemAt(probabilities, score <= itemAt(logOdds, low) ? low : high);
  }
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    [low, high] = itemAt(logOdds, middle) <= score ? [middle, high] : [low, middle];
  }
  const along = (score - itemAt(logOdds, low)) / (itemAt(logOdds, high) - itemAt(logOdds, low));
  return (1 - along) * itemAt(probabilities, low) + along * itemAt(probabilities, high);
}
