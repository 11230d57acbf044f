// The files that the addon is compiled from, wherever npm has put them.

import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { packagePath } from "../support/package-root.js";

const HEADER_PACKAGES = ["node-addon-api", "node-api-headers"];

export function sourcesHash(): string {
  const hash = createHash("sha256");
  for (const name of filesIn(packagePath("native"))) {
    const content = readFileSync(packagePath("native", name));
    hash.update(`${name}\0${content.length}\0`).update(content);
  }
  return hash.digest("hex").slice(0, 16);
}

/** Lays them out as a checkout does, so that a compiler cache serves every installation. */
export function copySources(root: string): void {
  copyFiles(packagePath("native"), join(root, "native"));
  const { resolve } = createRequire(import.meta.url);
  for (const name of HEADER_PACKAGES) {
    copyFiles(dirname(resolve(name)), join(root, "node_modules", name));
  }
}

/** Unlike `cpSync`, this does not pass on the modes of a read-only installation. */
function copyFiles(from: string, to: string): void {
  for (const name of filesIn(from)) {
    mkdirSync(dirname(join(to, name)), { recursive: true });
    writeFileSync(join(to, name), readFileSync(join(from, name)));
  }
}

function filesIn(folder: string): string[] {
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => statSync(join(folder, name)).isFile())
    .sort();
}
