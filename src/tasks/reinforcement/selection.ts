// Which of a run's policies is kept. Learning is not steady, so the last is often not the best.

import type { Weights } from "../../graph/stored.js";
import { sum } from "../../metrics/arithmetic.js";
import type { PolicyCheck } from "../../training/play.js";

/** A policy that comes near the best plays this many times a check's episodes in all. */
export const CONFIRMING_FACTOR = 3;

/** The returns of so many of the selection episodes, from the `first`. */
export type PlayReturns = (weights: Weights, first: number, count: number) => Promise<number[]>;

type Scores = Pick<PolicyCheck, "meanReturn" | "confirmedReturn">;

/** Of equals the later wins, since it has learnt from more. */
export function bestCheck<Check extends Scores>(checks: readonly Check[]): Check | undefined {
  let best: Check | undefined;
  for (const check of checks) {
    const toMatch = best?.confirmedReturn ?? Number.NEGATIVE_INFINITY;
    if (check.confirmedReturn !== undefined && check.confirmedReturn >= toMatch) {
      best = check;
    }
  }
  return best;
}

/** A few episodes screen a policy, and more decide, so that luck in a few cannot make it the best. */
export async function scorePolicy(
  play: PlayReturns,
  weights: Weights,
  episodes: number,
  best: Scores | undefined,
): Promise<Scores> {
  const screening = await play(weights, 0, episodes);
  const meanReturn = sum(screening) / episodes;
  // The best's own screening may have been lucky, so the lower of its two means is the bar.
  const bar = best && Math.min(best.meanReturn, best.confirmedReturn ?? best.meanReturn);
  if (bar !== undefined && meanReturn < bar) {
    return { meanReturn };
  }
  const all = [
    ...screening,
    ...(await play(weights, episodes, (CONFIRMING_FACTOR - 1) * episodes)),
  ];
  return { meanReturn, confirmedReturn: sum(all) / all.length };
}
