import { spawnSync } from "node:child_process";
import { UserError } from "../support/errors.js";

export interface BuildTool {
  readonly name: string;
  /** What the program says of itself, or null if it is not installed. */
  readonly version: string | null;
}

const NEEDED = [
  { name: "CMake", programs: ["cmake"] },
  { name: "C++ compiler", programs: ["g++", "clang++"] },
  { name: "Ninja or Make", programs: ["ninja", "make"] },
];

const INSTALL_HINTS: Partial<Record<NodeJS.Platform, string>> = {
  darwin: "Run `xcode-select --install` and `brew install cmake`.",
  win32: "Install CMake, Ninja, LLVM and the Visual Studio Build Tools, or run Lathe inside WSL.",
};

const LINUX_HINT =
  "Run `sudo apt install cmake g++ make` on Debian or Ubuntu, " +
  "or `sudo dnf install cmake gcc-c++ make` on Fedora.";

export function installHint(): string {
  return INSTALL_HINTS[process.platform] ?? LINUX_HINT;
}

/** The programs that building the engine needs. */
export function findBuildTools(): BuildTool[] {
  return NEEDED.map(({ name, programs }) => ({ name, version: firstVersion(programs) }));
}

/** Throws an error that says what to install, unless every tool is there. */
export function requireBuildTools(): void {
  const missing = findBuildTools().filter(({ version }) => version === null);
  if (missing.length > 0) {
    throw new UserError({
      code: "missing-build-tool",
      message: `cannot build the engine; not installed: ${missing.map(({ name }) => name).join(", ")}`,
      hint: installHint(),
    });
  }
}

function firstVersion(programs: readonly string[]): string | null {
  for (const program of programs) {
    const { status, stdout } = spawnSync(program, ["--version"], { encoding: "utf8" });
    if (status === 0) {
      const [firstLine = ""] = stdout.split(/\r?\n/);
      return /^\d/.test(firstLine) ? `${program} ${firstLine}` : firstLine;
    }
  }
  return null;
}
