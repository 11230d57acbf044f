// Lathe with no config beside scikit-learn's default HistGradientBoosting, on the same rows.
// Usage: npm run bench:boosting -- [--preset NAME] [--threads N] [TABLE...]
import { join } from "node:path";
import { parseArgs } from "node:util";
import { formatNumber } from "../src/ui/format.js";
import { describeMachine, inScratchFolder, printTable, train } from "./lathe.js";
import { publicData } from "./public-data.js";
import { runPeer } from "./python.js";

interface Table {
  readonly name: string;
  readonly task: "classification" | "regression";
  readonly target: string;
  /** Of the public data. Without one, the peer makes the table. */
  readonly file?: string;
  readonly testFile?: string;
  readonly separator?: string;
  readonly headless?: boolean;
  /** Left out for boosting. Lathe is given them. */
  readonly identifiers?: readonly string[];
}

const [CLASSES, NUMBERS] = [{ task: "classification" }, { task: "regression" }] as const;
const WINE = { ...NUMBERS, target: "quality", separator: ";" };

const TABLES: readonly Table[] = [
  {
    ...CLASSES,
    name: "churn",
    file: "Churn_Modelling.csv",
    target: "Exited",
    identifiers: ["RowNumber", "CustomerId", "Surname"],
  },
  {
    ...CLASSES,
    name: "adult",
    file: "adult-train.csv.gz",
    testFile: "adult-test.csv.gz",
    target: "x14",
    headless: true,
  },
  {
    ...CLASSES,
    name: "titanic",
    file: "titanic.csv",
    target: "Survived",
    identifiers: ["PassengerId", "Name", "Ticket", "Cabin"],
  },
  { ...NUMBERS, name: "california", file: "california_housing.csv", target: "median_house_value" },
  { ...WINE, name: "white-wine", file: "winequality-white.csv" },
  { ...WINE, name: "red-wine", file: "winequality-red.csv" },
  { ...NUMBERS, name: "penguin-mass", file: "penguins.csv", target: "body_mass_g" },
  { ...CLASSES, name: "digits", target: "target" },
  { ...CLASSES, name: "hastie", target: "target" },
  { ...NUMBERS, name: "friedman3", target: "target" },
];

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    preset: { type: "string", default: "standard" },
    threads: { type: "string", default: "2" },
  },
});

function compare(table: Table, folder: string): string[] {
  const { name, task, target, file, testFile } = table;
  const peer = runPeer<{ version: string; score: number }>("boosting.py", {
    ...table,
    folder,
    path: file && publicData("tabular", file),
    testPath: testFile && publicData("tabular", testFile),
  });
  const { metrics, timing } = train([
    ...[join(folder, "train.csv"), "--target", target, "--task", task],
    ...["--set", `data.test.path=${join(folder, "test.csv")}`, "--out", join(folder, "model.zip")],
    ...["--preset", values.preset, "--threads", values.threads],
  ]);
  const metric = task === "regression" ? "rmse" : "auc";
  const own = metrics?.[metric] ?? Number.NaN;
  const lead =
    metric === "auc"
      ? (own - peer.score).toFixed(4)
      : `${(100 * (1 - own / peer.score)).toFixed(1)}%`;
  const seconds = `${(timing.loadSeconds + timing.trainSeconds).toFixed(1)} s`;
  const row = [name, metric, formatNumber(own), formatNumber(peer.score), lead, seconds];
  console.error(`${row.join(" ")} (scikit-learn ${peer.version})`);
  return row;
}

const chosen = TABLES.filter(({ name }) => positionals.length === 0 || positionals.includes(name));
const rows = chosen.map((table) => inScratchFolder((folder) => compare(table, folder)));
console.log(`${describeMachine()}\n`);
printTable(["table", "metric", "Lathe", "boosting", "Lathe's lead", "Lathe's time"], rows);
