import { execFile } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { packagePath } from "../../src/support/package-root.js";

const run = promisify(execFile);

/** The time limit of a test or hook that calls `pythonWith`. */
export const FIRST_INSTALL_MILLISECONDS = 600_000;

export const PYTHON_PEERS = {
  gensim: ["gensim"],
  gymnasium: ["gymnasium"],
  junit: ["junitparser"],
  onnx: ["onnx", "onnxruntime"],
  // The docs count the cases of this release.
  "onnx-import": ["onnx==1.24.0", "onnxruntime", "huggingface_hub"],
  spark: ["pyspark==4.3.0"],
  tritonclient: ["tritonclient[http]"],
  tvm: ["apache-tvm", "onnx"],
};

export type PythonPeer = keyof typeof PYTHON_PEERS;

/** The path of a Python that has a peer's packages. Installs them into .venv/NAME on first use. */
export async function pythonWith(name: PythonPeer): Promise<string> {
  const packages = PYTHON_PEERS[name];
  const venv = packagePath(".venv", name);
  const python = join(venv, "bin", "python");
  // Written last, so that an interrupted install is finished by the next run.
  const stamp = join(venv, `installed-${packages.join("-")}`);
  if (!existsSync(stamp)) {
    await run("python3", ["-m", "venv", venv]);
    await run(python, ["-m", "pip", "install", "--quiet", "--no-compile", ...packages]);
    writeFileSync(stamp, "");
  }
  return python;
}
