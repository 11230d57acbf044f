// What the suites of the registry walk share.

import { readFileSync } from "node:fs";
import { inspect } from "node:util";
import { expect } from "vitest";
import { compile } from "../../src/compiler/compile.js";
import { evaluate } from "../../src/compiler/evaluate.js";
import { reinterpret } from "../../src/engine/dtype.js";
import { Session } from "../../src/engine/session.js";
import { fixedCount } from "../../src/graph/shape.js";
import type { Tensor } from "../../src/graph/tensor.js";
import { multiply } from "../../src/ops/arithmetic.js";
import { gradients } from "../../src/ops/gradients.js";
import { constant, placeholder } from "../../src/ops/leaves.js";
import { sum } from "../../src/ops/reductions.js";

/** One registry, with the golden cases of each of its entries. */
export interface Suite<Case = unknown> {
  readonly registry: { readonly kind: string; readonly names: readonly string[] };
  /** A case that has a `title` is listed under it. */
  cases(name: string): readonly Case[];
  compare(name: string, golden: Case): void | Promise<void>;
  checkGradient(name: string, golden: Case): void | Promise<void>;
}

export interface Sample {
  readonly shape: readonly number[];
  readonly values: readonly number[];
}

/** JSON has no NaN or infinities, so goldens spell them as text. */
type Numbers = ArrayLike<number | bigint | string>;

export function readFixture(kind: string) {
  return JSON.parse(readFileSync(new URL(`../fixtures/${kind}.json`, import.meta.url), "utf8"));
}

/** The tolerance is absolute up to 1 and relative beyond. NaN and infinities must match exactly. */
export function expectClose(actual: Numbers, expected: Numbers, tolerance = 1e-5, label = "") {
  expect(actual.length, `${label} length`).toBe(expected.length);
  const misses = Array.from(expected, Number).flatMap((wanted, index) => {
    const found = Number(actual[index]);
    const isClose = Number.isFinite(wanted)
      ? Math.abs(found - wanted) <= tolerance * Math.max(1, Math.abs(wanted))
      : Object.is(found, wanted);
    return isClose ? [] : [{ index, found, wanted }];
  });
  expect(
    misses.length,
    `${label} misses ${inspect(misses.slice(0, 3), { breakLength: 200 })}`,
  ).toBe(0);
}

/** The values of float32 tensors, computed on this many threads. */
export function evaluateOn(threads: number, tensors: readonly Tensor[]) {
  const main = tensors.map((value, index) => ({
    target: placeholder(`result ${index}`, value.shape),
    value,
  }));
  const session = new Session(compile({ main }), { threads });
  session.run("main");
  return tensors.map((_, index) => reinterpret(session.memory(`result ${index}`), "float32"));
}

/** A scalar that weighs each element differently, so that no two errors cancel. */
export function weightedSum(output: Tensor): Tensor {
  const shape = output.shape as number[];
  const weights = Array.from({ length: fixedCount(shape) }, (_, index) => Math.cos(index + 1));
  return sum(multiply(output, constant(weights, shape, "float64")));
}

const STEP = 1e-6;

/**
 * Compares autodiff with central differences in float64. `build` may give any shape, and is called
 * once for each nudged input, so it must be pure.
 */
export function checkGradients(
  build: (inputs: Tensor[]) => Tensor,
  inputs: readonly Sample[],
  tolerance = 1e-6,
) {
  const tensors = inputs.map(({ values, shape }) => constant(values, shape, "float64"));
  const analytic = evaluate(gradients(weightedSum(build(tensors)), tensors));
  for (const [which, { values, shape }] of inputs.entries()) {
    const nudged = (index: number, by: number) => {
      const moved = constant(values.with(index, values[index] + by), shape, "float64");
      return weightedSum(build(tensors.with(which, moved)));
    };
    const numeric = values.map((_, index) => {
      const [above, below] = evaluate([nudged(index, STEP), nudged(index, -STEP)]);
      return (Number(above.data[0]) - Number(below.data[0])) / (2 * STEP);
    });
    expect(numeric.every(Number.isFinite), `differences of input ${which} are finite`).toBe(true);
    expectClose(analytic[which].data, numeric, tolerance, `gradient by input ${which}`);
  }
}
