import { writeFileSync } from "node:fs";
import { sum } from "../src/metrics/arithmetic.js";
import { itemAt, range } from "../src/support/lists.js";

interface TableShape {
  readonly rows: number;
  readonly features: number;
  readonly classes: number;
}

/** Writes a CSV of random features and a `label` that is a linear function of them. */
export function writeGeneratedTable(path: string, { rows, features, classes }: TableShape): void {
  const draw = seededUniform();
  const teacher = range(classes).map(() => range(features).map(draw));
  const header = [...range(features).map((index) => `x${index}`), "label"];
  const lines = range(rows).map(() => {
    const values = range(features).map(draw);
    const scores = teacher.map((weights) => dot(weights, values));
    const label = scores.indexOf(Math.max(...scores));
    return [...values.map((value) => value.toFixed(3)), label].join(",");
  });
  writeFileSync(path, `${[header.join(","), ...lines].join("\n")}\n`);
}

function dot(first: readonly number[], second: readonly number[]): number {
  return sum(first.map((value, index) => value * itemAt(second, index)));
}

/** Lehmer's generator, scaled to lie between -1 and 1. Every run gets the same table. */
export function seededUniform(): () => number {
  const modulus = 2 ** 31 - 1;
  let state = 1;
  return () => {
    state = (state * 48_271) % modulus;
    return (2 * state) / modulus - 1;
  };
}
