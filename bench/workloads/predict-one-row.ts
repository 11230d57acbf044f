import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { LATHE, runNode, train } from "../lathe.js";
import { type Mlp, writeExperiment } from "../mlp.js";
import type { Contest, Workload } from "../workload.js";

/** A start is so short that one hiccup would spoil a round, so a round takes the best of a few. */
const STARTS_IN_A_ROUND = 5;

export function predictOneRow(name: string, mlp: Mlp): Workload {
  return {
    name,
    description: "predict one row, whole process",
    unit: "ms",
    better: "lower",
    prepare: (folder) => prepareContest(folder, mlp),
  };
}

function prepareContest(folder: string, mlp: Mlp): Contest {
  const { data, config, model } = writeExperiment(folder, mlp);
  train([config, "--out", model]);
  const oneRow = join(folder, "one-row.csv");
  writeFileSync(oneRow, `${readFileSync(data, "utf8").split("\n", 2).join("\n")}\n`);
  return {
    lathe: () => bestMilliseconds([LATHE, "predict", model, oneRow]),
    peer: () => bestMilliseconds(["-e", "0"]),
    peerName: () => "`node -e 0`",
  };
}

function bestMilliseconds(args: readonly string[]): number {
  const times = Array.from({ length: STARTS_IN_A_ROUND }, () => {
    const started = performance.now();
    runNode(args);
    return performance.now() - started;
  });
  return Math.min(...times);
}
