// Loads the bundled command through V8's code cache. Compiling the bundle afresh would take longer
// than a short command takes to run, and Node 20 can cache scripts only, not ES modules.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire, Module } from "node:module";
import { pathToFileURL } from "node:url";
import { Script } from "node:vm";
import { packagePath } from "../../support/package-root.js";

const BUNDLE = packagePath("dist", "cli", "main.cjs");
// A package travels, and V8 does not notice that a cache comes from another platform.
const CODE_CACHE = packagePath("dist", "cli", `main-${process.platform}-${process.arch}.cache`);

export interface CachedBundle {
  main(argv: readonly string[]): Promise<void>;
  serveSparkTasks(argv: readonly string[]): Promise<void>;
  /** Stores the code of every function that has run so far. */
  saveCodeCache(): void;
}

/** V8 ignores a cache that another version of it made, and compiles as usual. */
export function loadBundle(): CachedBundle {
  const cachedData = existsSync(CODE_CACHE) ? readFileSync(CODE_CACHE) : undefined;
  // The build leaves only ASCII, which needs no decoding.
  const script = new Script(readFileSync(BUNDLE, "latin1"), { filename: BUNDLE, cachedData });

  // oclif requires the bundle by its path to find the commands, and must get this very copy.
  const module = new Module(BUNDLE);
  const requireFromBundle = createRequire(BUNDLE);
  requireFromBundle.cache[BUNDLE] = module;
  const importModule = (specifier: string): Promise<unknown> => import(specifier);
  // scripts/join-chunks.ts wraps the code in a function that takes these.
  script.runInThisContext()(module, requireFromBundle, pathToFileURL(BUNDLE).href, importModule);
  module.loaded = true;

  return {
    main: module.exports.main,
    serveSparkTasks: module.exports.serveSparkTasks,
    saveCodeCache: () => writeFileSync(CODE_CACHE, script.createCachedData()),
  };
}
