import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import { dirname, join } from "node:path";
import { UserError } from "../support/errors.js";
import { packagePath } from "../support/package-root.js";
import { requireBuildTools } from "./build-tools.js";

const BUILD_FOLDER = packagePath("build", "native");
const ADDON_IN_BUILD = join("Release", "lathe.node");
const STANDARD_ERROR = 2;

/** The path of the compiled engine. Builds it if it is missing. */
export function ensureAddon(): string {
  const addon = join(BUILD_FOLDER, ADDON_IN_BUILD);
  if (existsSync(addon)) {
    return addon;
  }
  requireBuildTools();
  // A folder of its own, so that commands started together never load a half-written addon.
  const scratch = makeScratchFolder(dirname(addon));
  try {
    process.stderr.write("Building Lathe's engine for this machine. This happens once.\n");
    compileInto(scratch);
    renameSync(join(scratch, ADDON_IN_BUILD), addon);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
  return addon;
}

/** Brings the compiled engine up to date with its sources. */
export function buildAddon(): void {
  requireBuildTools();
  compileInto(BUILD_FOLDER);
}

function makeScratchFolder(parent: string): string {
  try {
    mkdirSync(parent, { recursive: true });
    return mkdtempSync(join(parent, "first-use-"));
  } catch (cause) {
    throw new UserError({
      code: "engine-not-built",
      at: { file: parent },
      message: "the engine is not built yet, and this folder cannot be written",
      hint: "Run `lathe doctor` once as the user who installed Lathe.",
      cause,
    });
  }
}

function compileInto(folder: string): void {
  const cmakeJs = createRequire(import.meta.url).resolve("cmake-js/bin/cmake-js");
  const options = [
    `--directory=${packagePath("native")}`,
    `--out=${folder}`,
    `--parallel=${availableParallelism()}`,
    "--log-level=error",
  ];
  // Configuring each time repairs a folder that an interrupted build left behind.
  for (const step of ["configure", "build"]) {
    // Standard output is kept for results.
    const { status } = spawnSync(process.execPath, [cmakeJs, step, ...options], {
      stdio: ["ignore", STANDARD_ERROR, STANDARD_ERROR],
    });
    if (status !== 0) {
      throw new UserError({
        code: "engine-build-failed",
        message: `building the engine failed at the ${step} step`,
        hint: `The output above gives the cause. Correct it, or remove ${BUILD_FOLDER}, and try again.`,
      });
    }
  }
}
