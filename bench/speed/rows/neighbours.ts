import type { Contender, Row } from "../contest.js";

const NEIGHBOURS = [
  { word: "larger", change: 1 },
  { word: "smaller", change: -1 },
];
const TOLERANCE = 0.15;

/** Shows that no speed depends on the benchmark's exact sizes. */
export function neighbourRows(
  name: string,
  base: Contender,
  resized: (change: number, word: string) => Contender,
): Row[] {
  return NEIGHBOURS.map(({ word, change }) => ({
    name: `sizes-${name}-${word}`,
    work: `${base.job}, every width one ${word}`,
    lathe: resized(change, word),
    comparisons: [{ against: base, atLeast: 1 - TOLERANCE, atMost: 1 + TOLERANCE }],
  }));
}
