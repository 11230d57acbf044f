// The size of the churn runner, and its time for one row over that of a Node that does nothing.
import { execFileSync } from "node:child_process";
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describeMachine, inScratchFolder, LATHE, printTable, runNode, train } from "./lathe.js";
import { median } from "./median.js";
import { publicConfig, publicData } from "./public-data.js";

const PAIRS = 41;

function millisecondsOf(work: () => unknown): number {
  const started = performance.now();
  work();
  return performance.now() - started;
}

function measure(folder: string): string[] {
  const [model, runner, row] = [
    join(folder, "churn.zip"),
    join(folder, "churn"),
    join(folder, "row.csv"),
  ];
  const table = readFileSync(publicData("tabular", "Churn_Modelling.csv"), "utf8");
  writeFileSync(row, `${table.split("\n", 2).join("\n")}\n`);
  train([publicConfig("churn.yaml"), "--out", model]);
  const exportRunner = (): string =>
    runNode([LATHE, "export", model, "--format", "runner", "--out", runner]);
  exportRunner();
  const exporting = millisecondsOf(exportRunner);
  const answer = (): string => execFileSync(runner, [row], { encoding: "utf8", stdio: "pipe" });
  if (answer() !== runNode([LATHE, "predict", model, row])) {
    throw new Error("the runner and predict disagree");
  }
  const pairs = Array.from({ length: PAIRS }, () => ({
    own: millisecondsOf(answer),
    node: millisecondsOf(() => runNode(["-e", "0"])),
  }));
  return [
    `${Math.ceil(statSync(runner).size / 1000)} KB`,
    `${median(pairs.map(({ own }) => own)).toFixed(1)} ms`,
    `${median(pairs.map(({ node }) => node)).toFixed(1)} ms`,
    median(pairs.map(({ own, node }) => own / node)).toFixed(2),
    `${(exporting / 1000).toFixed(1)} s`,
  ];
}

console.log(describeMachine());
printTable(["size", "one row", "`node -e 0`", "ratio", "export"], [inScratchFolder(measure)]);
