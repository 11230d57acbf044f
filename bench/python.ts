import { execFileSync } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { packagePath } from "../src/support/package-root.js";
import { environmentWithout } from "./lathe.js";

const VENV = packagePath(".venv", "bench");
const PACKAGES = [
  "torch",
  "torchvision",
  "numpy",
  "pandas",
  "polars",
  "jax",
  "onnx",
  "onnxruntime",
  "scikit-learn",
  "gensim",
  "stable-baselines3",
];

/** They override a BLAS library's own choice of kernels, and could slow a peer down. */
const UNSET_FOR_PEERS = ["OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE"];

export function peerEnvironment(): NodeJS.ProcessEnv {
  return environmentWithout(UNSET_FOR_PEERS);
}

export function pythonCommand(script: string): [string, ...string[]] {
  // -B leaves no bytecode beside the scripts.
  return [findPython(), "-B", packagePath("bench", "peers", script)];
}

/** Runs a script of bench/peers. It takes one JSON argument and prints one JSON document. */
export function runPeer<Result>(script: string, job: object): Result {
  const [python, ...args] = pythonCommand(script);
  const options = { env: peerEnvironment(), encoding: "utf8" } as const;
  return JSON.parse(execFileSync(python, [...args, JSON.stringify(job)], options));
}

function findPython(): string {
  if (process.env.LATHE_BENCH_PYTHON) {
    return process.env.LATHE_BENCH_PYTHON;
  }
  const python = join(VENV, process.platform === "win32" ? "Scripts" : "bin", "python");
  // Written last, so that an interrupted install is finished by the next run.
  const stamp = join(VENV, `installed-${PACKAGES.join("-")}`);
  if (!existsSync(stamp)) {
    console.error(`Installing ${PACKAGES.join(", ")} in ${VENV}. This takes several gigabytes.`);
    execFileSync("python3", ["-m", "venv", VENV], { stdio: "inherit" });
    execFileSync(python, ["-m", "pip", "install", "--quiet", ...PACKAGES], { stdio: "inherit" });
    writeFileSync(stamp, "");
  }
  return python;
}
