import { type FoundBox, overlapOf } from "./box.js";

interface Limits {
  readonly maxOverlap: number;
  readonly maxBoxes: number;
}

/** Non-maximum suppression: best first, less each box that overlaps a better one of its class. */
export function suppress(
  candidates: readonly FoundBox[],
  { maxOverlap, maxBoxes }: Limits,
): FoundBox[] {
  const kept: FoundBox[] = [];
  for (const box of candidates.toSorted((first, second) => second.score - first.score)) {
    if (kept.length === maxBoxes) {
      break;
    }
    if (!kept.some((better) => better.label === box.label && overlapOf(better, box) > maxOverlap)) {
      kept.push(box);
    }
  }
  return kept;
}
