import { createHash } from "node:crypto";
import { compareModels, DEFAULT_LEVEL } from "../src/metrics/gates/baseline.js";
import { allPositions, meanOutcomes } from "../src/metrics/outcomes.js";
import type { Units } from "../src/metrics/scorecard.js";
import { itemAt } from "../src/support/lists.js";

export interface Simulation {
  readonly rows: number;
  /** Of the new model, and of the baseline. */
  readonly accuracies: readonly [number, number];
  /** The share of units in which both meet the same luck, as models of one data set do. */
  readonly sharedLuck?: number;
  /** So many consecutive rows are right or wrong together. */
  readonly groupSize?: number;
  readonly knowsGroups?: boolean;
}

/** Uniform numbers that owe nothing to the generator under test. */
export function uniforms(name: string, count: number): Float64Array {
  const bytes = createHash("shake256", { outputLength: 4 * count })
    .update(name)
    .digest();
  return new Float64Array(count).map((_, index) => bytes.readUInt32LE(4 * index) / 2 ** 32);
}

function hitsOf(trial: number, model: number, simulation: Simulation): Float64Array {
  const { rows, accuracies, sharedLuck = 0, groupSize = 1 } = simulation;
  const draw = (name: string): Float64Array => uniforms(`${name} ${trial}`, rows);
  const [shared, common, own] = [draw("shared"), draw("common"), draw(model === 0 ? "new" : "old")];
  return common.map((_, row) => {
    const unit = Math.floor(row / groupSize);
    const luck = itemAt(itemAt(shared, unit) < sharedLuck ? common : own, unit);
    return Number(luck < itemAt(accuracies, model));
  });
}

/** The share of trials in which the new model fails the gate. */
export async function failureRate(trials: number, simulation: Simulation): Promise<number> {
  const { rows, groupSize = 1, knowsGroups = true } = simulation;
  const positions = allPositions(rows);
  const pairs = { model: positions, baseline: positions };
  const ids = positions.map((row) => Math.floor(row / groupSize));
  const units: Units = groupSize > 1 && knowsGroups ? { kind: "group", ids } : { kind: "row" };
  let failures = 0;
  for (let trial = 0; trial < trials; trial++) {
    const model = { outcomes: meanOutcomes("accuracy", hitsOf(trial, 0, simulation)), units };
    const baseline = { outcomes: meanOutcomes("accuracy", hitsOf(trial, 1, simulation)) };
    const question = {
      metric: "accuracy",
      metrics: ["accuracy"],
      level: DEFAULT_LEVEL,
      seed: trial,
    };
    failures += Number(!(await compareModels(model, baseline, pairs, question)).passed);
  }
  return failures / trials;
}
