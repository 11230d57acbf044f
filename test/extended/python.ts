import { execFile } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { packagePath } from "../../src/support/package-root.js";

const run = promisify(execFile);

/** The time limit of a test or hook that calls `pythonWith`. */
export const FIRST_INSTALL_MILLISECONDS = 600_000;

/** The path of a Python that has these packages. Installs them into .venv/NAME on first use. */
export async function pythonWith(name: string, packages: string[]): Promise<string> {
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
