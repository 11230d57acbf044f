import { spawnSync } from "node:child_process";
import { mkdtempSync, realpathSync, renameSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import { dirname, join } from "node:path";
import { UserError } from "../support/errors.js";
import { packagePath } from "../support/package-root.js";
import { copySources } from "./build-sources.js";
import { requireBuildTools } from "./build-tools.js";

const BUILD_FOLDER = join("build", "native");
/** From the root of a checkout or an installed package. */
export const BUILT_ADDON = join(BUILD_FOLDER, "Release", "lathe.node");

const STANDARD_ERROR = 2;

/** Left to itself, cmake-js would choose Microsoft's compiler, which lacks vector extensions. */
const WINDOWS_OPTIONS = ["--generator=Ninja", "--cc=clang", "--cxx=clang++"];

/** Brings a checkout's engine up to date with its sources. */
export function buildAddon(): void {
  requireBuildTools();
  compile(packagePath(), `Correct it, or remove ${packagePath(BUILD_FOLDER)}, and try again.`);
}

/** Builds beside `file` and renames, so that no command ever loads a half-written addon. */
export function buildAddonAs(file: string): void {
  const scratch = realpathSync(mkdtempSync(join(dirname(file), "first-use-")));
  try {
    copySources(scratch);
    compile(scratch, "Correct it, and try again.");
    renameSync(join(scratch, BUILT_ADDON), file);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

function compile(root: string, cure: string): void {
  const cmakeJs = createRequire(import.meta.url).resolve("cmake-js/bin/cmake-js");
  const options = [
    `--directory=${join(root, "native")}`,
    `--out=${join(root, BUILD_FOLDER)}`,
    `--parallel=${availableParallelism()}`,
    "--log-level=error",
    ...(process.platform === "win32" ? WINDOWS_OPTIONS : []),
  ];
  // Configuring each time repairs a folder that an interrupted build left behind.
  for (const step of ["configure", "build"]) {
    const { status } = spawnSync(process.execPath, [cmakeJs, step, ...options], {
      // Standard output is kept for results.
      stdio: ["ignore", STANDARD_ERROR, STANDARD_ERROR],
      // Where CMake is told to use ccache, the root's own path then makes no difference.
      env: { ...process.env, CCACHE_BASEDIR: root },
    });
    if (status !== 0) {
      throw new UserError({
        code: "engine-build-failed",
        message: `building the engine failed at the ${step} step`,
        hint: `The output above gives the cause. ${cure}`,
      });
    }
  }
}
