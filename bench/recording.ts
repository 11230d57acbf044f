// What recording costs: the whole of `lathe train` with it, over the same command without.
import { join } from "node:path";
import { packagePath } from "../src/support/package-root.js";
import type { TrainResult } from "../src/workflows/types.js";
import { describeMachine, inScratchFolder, measureCommand, printTable } from "./lathe.js";
import { median } from "./median.js";

const PAIRS = 5;

const CASES = [
  { config: "penguins.yaml", set: [] },
  { config: "penguin-branches.yaml", set: ["training.epochs=5000"] },
  { config: "signals.yaml", set: ["data.split.validation=0.2", "training.epochs=20"] },
];

function measure({ config, set }: (typeof CASES)[number], folder: string): string[] {
  const source = packagePath("configs", config);
  const overrides = set.flatMap((assignment) => ["--set", assignment]);
  const train = ["train", source, ...overrides, "--out", join(folder, "model.zip")];
  const pairs = Array.from({ length: PAIRS }, () => ({
    off: measureCommand<TrainResult>([...train, "--runs", "off"]),
    on: measureCommand<TrainResult>([...train, "--runs", join(folder, "runs")]),
  }));
  if (pairs.some(({ off, on }) => off.result.weightsSha256 !== on.result.weightsSha256)) {
    throw new Error(`recording changed the weights of ${config}`);
  }
  return [
    [config, ...set].map((word) => `\`${word}\``).join(", "),
    `${median(pairs.map(({ off }) => off.seconds)).toFixed(2)} s`,
    median(pairs.map(({ off, on }) => on.seconds / off.seconds)).toFixed(2),
  ];
}

console.log(describeMachine());
printTable(
  ["config", "unrecorded", "recorded ÷ unrecorded"],
  CASES.map((each) => inScratchFolder((folder) => measure(each, folder))),
);
