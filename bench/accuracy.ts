// Trains on public data with several seeds, and prints the metrics of the test splits.
// Usage: npm run bench:accuracy -- [GROUP or NAME...]
import { join } from "node:path";
import { meanOfDefined } from "../src/metrics/arithmetic.js";
import { itemAt, range } from "../src/support/lists.js";
import { formatNumber } from "../src/ui/format.js";
import type { TrainResult } from "../src/workflows/types.js";
import { EXPERIMENTS, type Experiment } from "./experiments.js";
import { inScratchFolder, printTable, train } from "./lathe.js";

const SHOWN_METRICS = ["accuracy", "auc", "r2", "rmse", "baselineRmse", "skill"];

/** The accuracy of always answering the commonest class. */
function majorityShare({ evaluation }: TrainResult): number | null {
  if (!evaluation?.perClass) {
    return null;
  }
  return Math.max(...evaluation.perClass.map(({ support }) => support)) / evaluation.rows;
}

function measure({ name, seeds, prepare }: Experiment, folder: string): string[][] {
  console.error(`${name}: ${seeds} seeds`);
  const args = prepare(folder);
  const out = join(folder, "model.zip");
  const runs = range(seeds).map((seed) =>
    train([...args, "--seed", String(seed + 1), "--out", out]),
  );
  const metrics = SHOWN_METRICS.filter((metric) => metric in (itemAt(runs, 0).metrics ?? {}));
  const seconds = Math.max(...runs.map(({ timing }) => timing.loadSeconds + timing.trainSeconds));
  return metrics.map((metric) => {
    const values = runs.map((run) => run.metrics?.[metric] ?? Number.NaN);
    const spread = [Math.min(...values), Math.max(...values)].map(formatNumber).join(" to ");
    const majority = metric === "accuracy" ? meanOfDefined(runs.map(majorityShare)) : null;
    const baseline = majority === null ? "" : formatNumber(majority);
    return [
      name,
      metric,
      formatNumber(meanOfDefined(values)),
      spread,
      baseline,
      `${seconds.toFixed(1)} s`,
    ];
  });
}

const wanted = process.argv.slice(2);
const chosen = EXPERIMENTS.filter(
  ({ name, group }) => wanted.length === 0 || wanted.includes(name) || wanted.includes(group),
);
const rows = chosen.flatMap((each) => inScratchFolder((folder) => measure(each, folder)));
printTable(["data", "metric", "mean", "range", "commonest class", "longest run"], rows);
