// How often the baseline gate fails, on simulated classifiers whose true accuracy is known.

import { failureRate, type Simulation } from "./gate-simulation.js";

const TRIALS = Number(process.argv[2] ?? 1000);

const CASES: Readonly<Record<string, Omit<Simulation, "rows">>> = {
  "equally good": { accuracies: [0.86, 0.86], sharedLuck: 0.6 },
  "3 points worse": { accuracies: [0.83, 0.86], sharedLuck: 0.6 },
  "3 points worse, with unrelated mistakes": { accuracies: [0.83, 0.86] },
};

for (const [name, settings] of Object.entries(CASES)) {
  const rate = await failureRate(TRIALS, { rows: 2000, ...settings });
  console.log(`${name}: fails in ${(100 * rate).toFixed(1)}% of ${TRIALS} trials`);
}
