// The packages that go to the executors beside the bundle, which leaves them out.

import { existsSync, readFileSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { join, sep } from "node:path";
import { packagePath } from "../../support/package-root.js";

/** All of Lathe's other dependencies are sent, since a task may read any kind of data. */
const NOT_SENT = [
  // For serving.
  "@fastify/multipart",
  "fastify",
  "light-my-request",
  "prom-client",
  // For building the engine, and for archives.
  "cmake-js",
  "node-addon-api",
  "node-api-headers",
  "tar",
  // The bundle has its own copy.
  "zod",
  // Large, and only for sorting on disk.
  "@duckdb/node-api",
];

/** By name, with all that they need. One that lies within another's folder goes along with that. */
export function packageFolders(): Map<string, string> {
  const folders = new Map<string, string>();
  const visited = new Set<string>();
  const visit = (name: string, user: string): void => {
    const places = createRequire(join(user, "package.json")).resolve.paths(name) ?? [];
    const found = places.map((place) => join(place, name)).find(existsSync);
    // Optional packages for other platforms are not installed.
    const folder = found && realpathSync(found);
    if (folder === undefined || visited.has(folder)) {
      return;
    }
    visited.add(folder);
    if (![...folders.values()].some((outer) => folder.startsWith(outer + sep))) {
      folders.set(name, folders.get(name) ?? folder);
    }
    for (const needed of dependenciesOf(folder)) {
      visit(needed, folder);
    }
  };
  for (const name of dependenciesOf(packagePath()).filter((one) => !NOT_SENT.includes(one))) {
    visit(name, packagePath());
  }
  return folders;
}

function dependenciesOf(folder: string): string[] {
  const manifest = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  return Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies });
}
