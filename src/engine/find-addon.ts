// Finds an engine that loads on this machine, and builds one if there is none.

import { accessSync, constants, existsSync, mkdirSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import { cachePath } from "../support/cache-folder.js";
import { UserError } from "../support/errors.js";
import { packagePath } from "../support/package-root.js";
import { BUILT_ADDON, buildAddonAs } from "./build.js";
import { sourcesHash } from "./build-sources.js";
import { requireBuildTools } from "./build-tools.js";
import { inTurn } from "./build-turn.js";
import type { Addon } from "./native-types.js";
import { platformName } from "./platform.js";

export interface FoundAddon {
  readonly file: string;
  readonly exports: Addon;
}

/** A function, because a path can take time to work out. */
type Place = () => string;

const builtAddon = (): string => packagePath(BUILT_ADDON);
export const prebuiltAddon = (): string => packagePath("prebuilds", platformName(), "lathe.node");
const cachedAddon = (): string =>
  cachePath("engine", `${platformName()}-${sourcesHash()}`, "lathe.node");

export function findAddon(): FoundAddon {
  const refusals: string[] = [];
  const own = firstThatLoads([builtAddon, prebuiltAddon], refusals);
  if (own !== undefined) {
    return own;
  }
  // A Spark executor's copy of Lathe has no sources.
  if (!existsSync(packagePath("native"))) {
    throw notLoaded(refusals, "Pack the runtime on a machine like this: see --spark-runtime.");
  }
  return firstThatLoads([cachedAddon], refusals) ?? build(refusals);
}

/** Adds to `refusals` the system's reason for each file that is there but does not load. */
function firstThatLoads(places: readonly Place[], refusals: string[]): FoundAddon | undefined {
  for (const place of places) {
    const file = place();
    if (existsSync(file)) {
      try {
        return { file, exports: createRequire(import.meta.url)(file) };
      } catch (error) {
        refusals.push(error instanceof Error ? error.message : String(error));
      }
    }
  }
  return undefined;
}

function build(refusals: readonly string[]): FoundAddon {
  for (const refusal of refusals) {
    process.stderr.write(`A compiled engine does not load here: ${refusal}\n`);
  }
  requireBuildTools();
  const file = writablePlace();
  return inTurn(`${file}.lock`, () => firstThatLoads([() => file], []) ?? buildAndLoad(file));
}

function buildAndLoad(file: string): FoundAddon {
  process.stderr.write("Building Lathe's engine for this machine. This happens once.\n");
  buildAddonAs(file);
  const refusals: string[] = [];
  const found = firstThatLoads([() => file], refusals);
  if (found === undefined) {
    throw notLoaded(refusals, "Build for Node's own processor, on a disk that allows programs.");
  }
  return found;
}

function notLoaded(refusals: readonly string[], hint: string): UserError {
  const message = `the engine does not load: ${refusals.join("; ")}`;
  return new UserError({ code: "engine-not-loaded", message, hint });
}

function writablePlace(): string {
  const file = [builtAddon(), cachedAddon()].find((place) => makeWritableFolder(dirname(place)));
  if (file === undefined) {
    throw new UserError({
      code: "engine-not-built",
      at: { file: cachePath() },
      message: "the engine is not built yet, and neither Lathe's folder nor this can be written",
      hint: "Set LATHE_CACHE to a folder that you can write.",
    });
  }
  return file;
}

function makeWritableFolder(folder: string): boolean {
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}
