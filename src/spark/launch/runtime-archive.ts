// Lathe as one tar file, which is all that an executor needs. It is not compressed: packing and
// unpacking would take longer than sending it within a cluster.

import { createHash } from "node:crypto";
import { existsSync, readFileSync, statSync } from "node:fs";
import { mkdir, mkdtemp, readdir, rm, stat, symlink, utimes } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { addonFile } from "../../engine/addon.js";
import { BUILT_ADDON } from "../../engine/build.js";
import { cachePath } from "../../support/cache-folder.js";
import { fileError, openOutput } from "../../support/files.js";
import { packagePath } from "../../support/package-root.js";
import { codeHash } from "./code-hash.js";
import { packageFolders } from "./runtime-packages.js";

const OWN_FILES = [
  "package.json",
  "LICENSE",
  "bin/package.json",
  "bin/spark-executor.js",
  "dist/cli/launch.cjs",
  "dist/cli/main.cjs",
  "configs/zoo",
  "datasets/imagenet-classes.txt",
];

const NEVER_LOADED = /\.(map|d\.[cm]?ts)$/;
const KEPT_MILLISECONDS = 7 * 24 * 3600 * 1000;

/** Where the cache holds this installation's archive, whether or not it is written yet. */
export function runtimePath(): string {
  const hash = createHash("sha256").update(codeHash()).update(readFileSync(addonFile()));
  hash.update(`${process.version} ${statSync(process.execPath).size}`);
  for (const folder of packageFolders().values()) {
    hash.update(readFileSync(join(folder, "package.json")));
  }
  return cachePath("spark", "runtimes", `lathe-${hash.digest("hex").slice(0, 16)}.tar`);
}

export async function cachedRuntime(): Promise<string> {
  const path = runtimePath();
  await prepareCacheFolder(dirname(path), path);
  if (existsSync(path)) {
    await utimes(path, new Date(), new Date());
  } else {
    await writeRuntime(path);
  }
  return path;
}

/** Makes the folder, and removes from it what has not been used for a week. */
export async function prepareCacheFolder(folder: string, spared?: string): Promise<void> {
  await mkdir(folder, { recursive: true }).catch((error: unknown) => {
    throw fileError(error, folder, "write");
  });
  for (const name of await readdir(folder)) {
    const path = join(folder, name);
    const found = await stat(path).catch(() => undefined);
    if (path !== spared && found && Date.now() - found.mtimeMs > KEPT_MILLISECONDS) {
      await rm(path, { force: true });
    }
  }
}

export async function writeRuntime(path: string): Promise<void> {
  const { create } = await import("tar");
  const output = await openOutput(path);
  const stage = await mkdtemp(join(tmpdir(), "lathe-runtime-"));
  try {
    for (const [name, source] of contents()) {
      await mkdir(dirname(join(stage, name)), { recursive: true });
      await symlink(source, join(stage, name));
    }
    const filter = (name: string): boolean => !NEVER_LOADED.test(name);
    const options = { cwd: stage, follow: true, portable: true, filter };
    for await (const chunk of create(options, await readdir(stage))) {
      await output.write(chunk);
    }
    await output.commit();
  } catch (error) {
    await output.abandon();
    throw error;
  } finally {
    await rm(stage, { recursive: true, force: true });
  }
}

/** Each name in the archive, with its source. */
function contents(): Map<string, string> {
  const entries = new Map(OWN_FILES.map((name) => [name, packagePath(name)]));
  entries.set("node", process.execPath).set(BUILT_ADDON, addonFile());
  for (const [name, folder] of packageFolders()) {
    entries.set(join("node_modules", name), folder);
  }
  return entries;
}
