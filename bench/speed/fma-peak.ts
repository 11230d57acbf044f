import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { packagePath } from "../../src/support/package-root.js";
import { type Contender, THREADS } from "./contest.js";
import { writtenOnce } from "./scratch.js";

const program = writtenOnce((folder) => {
  const executable = join(folder, "fma-peak");
  const thisProcessor = process.arch === "arm64" ? "-mcpu=native" : "-march=native";
  const flags = ["-std=c++17", "-O3", "-ffp-contract=fast", "-pthread", thisProcessor];
  const source = packagePath("bench", "speed", "fma_peak.cpp");
  execFileSync(process.env.CXX || "c++", [...flags, source, "-o", executable]);
  return executable;
});

export const FMA_PEAK: Contender = {
  name: "the machine",
  job: "FMA peak",
  unit: "GFLOP/s",
  flops: 1e9,
  round: () => Number(execFileSync(program(), [String(THREADS)], { encoding: "utf8" })),
};
