// The metrics of a policy, where a row is an episode.

import { type Measure, type Outcomes, pick } from "./outcomes.js";

export const RETURN_METRICS = [
  "meanReturn",
  "stdReturn",
  "minReturn",
  "maxReturn",
  "meanLength",
] as const;

interface Episode {
  readonly totalReward: number;
  readonly length: number;
}

export function returnOutcomes(episodes: readonly Episode[]): Outcomes {
  const returns = Float64Array.from(episodes, ({ totalReward }) => totalReward);
  const lengths = Float64Array.from(episodes, ({ length }) => length);
  return {
    rows: episodes.length,
    names: RETURN_METRICS,
    passes: 3,
    measureOn(positions): Measure {
      const picked = { returns: pick(returns, positions), lengths: pick(lengths, positions) };
      return (counts) => {
        const mean = meanOf(picked.returns, counts);
        if (Number.isNaN(mean)) {
          return RETURN_METRICS.map(() => null);
        }
        const squares = picked.returns.map((value) => (value - mean) ** 2);
        const counted = picked.returns.filter((_, row) => counts[row] !== 0);
        return [
          mean,
          Math.sqrt(meanOf(squares, counts)),
          counted.reduce((least, value) => Math.min(least, value)),
          counted.reduce((most, value) => Math.max(most, value)),
          meanOf(picked.lengths, counts),
        ];
      };
    },
  };
}

function meanOf(values: Float64Array, counts: Uint8Array): number {
  let [total, rows] = [0, 0];
  for (let row = 0; row < counts.length; row++) {
    total += (counts[row] ?? 0) * (values[row] ?? 0);
    rows += counts[row] ?? 0;
  }
  return total / rows;
}
