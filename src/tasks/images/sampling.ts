// Which of the training images an epoch visits, and how often.

import { permutation } from "../../engine/random.js";
import { itemAt } from "../../support/lists.js";

/** The items of each class, in an order that the seed decides. */
function shuffledByClass(classOf: ArrayLike<number>, seed: number, purpose: string): number[][] {
  const byClass = new Map<number, number[]>();
  for (const position of permutation(classOf.length, { seed, purpose })) {
    const label = itemAt(classOf, position);
    const members = byClass.get(label) ?? [];
    members.push(position);
    byClass.set(label, members);
  }
  return [...byClass.values()];
}

/** The positions of at most `most` items of each class, in rising order. */
export function capPerClass(classOf: ArrayLike<number>, most: number, seed: number): Int32Array {
  const classes = shuffledByClass(classOf, seed, "maxPerClass");
  return Int32Array.from(classes.flatMap((members) => members.slice(0, most))).sort();
}

/** Every position, with those of smaller classes repeated in turn to the size of the largest. */
export function balanceClasses(classOf: ArrayLike<number>, seed: number): Int32Array {
  const classes = shuffledByClass(classOf, seed, "balance");
  const length = classes.reduce((largest, members) => Math.max(largest, members.length), 0);
  const repeated = classes.flatMap((members) =>
    Array.from({ length }, (_, turn) => itemAt(members, turn % members.length)),
  );
  return Int32Array.from(repeated).sort();
}
