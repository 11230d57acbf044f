import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { packagePath } from "../../../src/support/package-root.js";
import { LATHE, runNode } from "../../lathe.js";
import type { Contender, Row } from "../contest.js";
import { writtenOnce } from "../scratch.js";
import type { Trainer } from "../trainer.js";

const WORK = "`predict` on one row, whole process";

function nodeProcess(name: string, args: () => readonly string[]): Contender {
  const timer = packagePath("bench", "speed", "time-starts.cjs");
  return { name, job: WORK, unit: "ms", round: () => Number(runNode([timer, ...args()])) };
}

export function startUpRow({ trained }: Trainer): Row {
  const oneRow = writtenOnce((folder) => {
    const path = join(folder, "one-row.csv");
    const lines = readFileSync(trained().table, "utf8").split("\n", 2);
    writeFileSync(path, `${lines.join("\n")}\n`);
    return path;
  });
  return {
    name: "predict-one-row",
    work: WORK,
    lathe: nodeProcess("Lathe", () => [LATHE, "predict", trained().model, oneRow()]),
    comparisons: [{ against: nodeProcess("`node -e 0`", () => ["-e", "0"]), atMost: 3 }],
  };
}
