import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { packagePath } from "../../src/support/package-root.js";
import { pythonCommand } from "../python.js";
import { writtenOnce } from "./scratch.js";
import { Worker } from "./worker.js";

const JAVA_PEER = packagePath("bench", "peers", "deeplearning4j");

const javaClassPath = writtenOnce((folder) => {
  const file = join(folder, "class-path");
  const goal = ["dependency:build-classpath", `-Dmdep.outputFile=${file}`];
  execFileSync("mvn", ["--quiet", "--batch-mode", "--file", join(JAVA_PEER, "pom.xml"), ...goal]);
  return readFileSync(file, "utf8");
});

export const ENGINE = new Worker("Lathe", () => [
  process.execPath,
  ...process.execArgv,
  packagePath("bench", "speed", "engine-worker.ts"),
]);
export const PYTORCH = new Worker("PyTorch", () => pythonCommand("torch_worker.py"));
export const JAX = new Worker("JAX", () => pythonCommand("jax_worker.py"));
export const ONNX_RUNTIME = new Worker("ONNX Runtime", () => pythonCommand("onnx_worker.py"));
export const PANDAS = new Worker("pandas", () => pythonCommand("pandas_worker.py"));
export const POLARS = new Worker("polars", () => pythonCommand("polars_worker.py"));
export const DEEPLEARNING4J = new Worker("Deeplearning4j", () => [
  "java",
  "--class-path",
  javaClassPath(),
  join(JAVA_PEER, "Train.java"),
]);

const PEERS = [PYTORCH, JAX, DEEPLEARNING4J, ONNX_RUNTIME, PANDAS, POLARS];

export function stopWorkers(): void {
  for (const worker of [ENGINE, ...PEERS]) {
    worker.stop();
  }
}

/** The versions of the peers that ran. */
export function describeWorkers(): string {
  const used = PEERS.filter(({ version }) => version !== undefined);
  return used.map(({ name, version }) => `${name} ${version}.`).join(" ");
}

process.on("exit", stopWorkers);
