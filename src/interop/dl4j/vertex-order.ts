// Early files do not store the order of a graph's vertices, which is that of their parameters.

import { itemAt } from "../../support/lists.js";

/** The order in which Java's HashSet gives back small whole numbers. */
function inHashOrder(numbers: readonly number[]): number[] {
  let buckets = 16;
  while (numbers.length > 0.75 * buckets) {
    buckets *= 2;
  }
  return numbers.toSorted((left, right) => (left % buckets) - (right % buckets));
}

/** Breadth first, as Deeplearning4j sorts. A vertex whose inputs never come is left out. */
export function sortVertices(
  inputs: readonly string[],
  inputsOf: ReadonlyMap<string, readonly string[]>,
): string[] {
  const names = [...inputs, ...inputsOf.keys()];
  const awaited = names.map((name) => new Set(inputsOf.get(name)));
  const sorted = [...inputs];
  // The list grows while it is walked.
  for (const name of sorted) {
    const readers = awaited.flatMap((sources, index) => (sources.delete(name) ? [index] : []));
    const ready = inHashOrder(readers).filter((index) => itemAt(awaited, index).size === 0);
    sorted.push(...ready.map((index) => itemAt(names, index)));
  }
  return sorted.slice(inputs.length);
}
