// Trains on public tables with several seeds, and prints the metrics of the test splits.
import { join } from "node:path";
import { meanOfDefined } from "../src/metrics/arithmetic.js";
import { itemAt } from "../src/support/lists.js";
import { formatNumber } from "../src/ui/format.js";
import type { TrainResult } from "../src/workflows/types.js";
import { inScratchFolder, printTable, train } from "./lathe.js";
import { PUBLIC_TABLES, publicConfig, publicData } from "./public-data.js";

const SEEDS = [1, 2, 3, 4, 5];
const SHOWN_METRICS = ["accuracy", "auc", "r2", "rmse"];

interface Experiment {
  readonly name: string;
  readonly args: readonly string[];
}

const EXPERIMENTS: readonly Experiment[] = [
  { name: "churn.yaml", args: [publicConfig("churn.yaml")] },
  ...PUBLIC_TABLES.map(({ file, target }) => ({
    name: file,
    args: [publicData("tabular", file), "--target", target, "--set", "data.split.test=0.2"],
  })),
];

/** The accuracy of always answering the commonest class. */
function majorityShare({ evaluation }: TrainResult): number | null {
  if (!evaluation?.perClass) {
    return null;
  }
  return Math.max(...evaluation.perClass.map(({ support }) => support)) / evaluation.rows;
}

function measure({ name, args }: Experiment, folder: string): string[][] {
  console.error(`${name}: ${SEEDS.length} seeds`);
  const out = join(folder, "model.zip");
  const runs = SEEDS.map((seed) => train([...args, "--seed", String(seed), "--out", out]));
  const metrics = SHOWN_METRICS.filter((metric) => metric in (itemAt(runs, 0).metrics ?? {}));
  return metrics.map((metric) => {
    const values = runs.map((run) => run.metrics?.[metric] ?? Number.NaN);
    const range = [Math.min(...values), Math.max(...values)].map(formatNumber).join(" to ");
    const majority = metric === "accuracy" ? meanOfDefined(runs.map(majorityShare)) : null;
    const baseline = majority === null ? "" : formatNumber(majority);
    return [name, metric, formatNumber(meanOfDefined(values)), range, baseline];
  });
}

const rows = inScratchFolder((folder) => EXPERIMENTS.flatMap((each) => measure(each, folder)));
printTable(["data", "metric", "mean", "range", "commonest class"], rows);
