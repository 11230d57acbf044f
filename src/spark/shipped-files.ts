// For files that executors must have as files, such as plugins. Other bytes need only `share`.

import { mkdir, mkdtemp, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { readUserFile } from "../support/files.js";
import { sha256 } from "../support/sha256.js";
import type { Cluster, Shared } from "./cluster.js";
import { fromFrame, type TaskContext, toFrame } from "./executor-task.js";

interface ShippedFile {
  readonly name: string;
  readonly bytes: Uint8Array;
}

export async function shipFiles(cluster: Cluster, paths: readonly string[]): Promise<Shared> {
  const files: ShippedFile[] = [];
  for (const path of paths) {
    files.push({ name: basename(path), bytes: await readUserFile(path) });
  }
  return cluster.share(toFrame(files).bytes);
}

/** The paths of this executor's copies, in order. Its temporary folder goes when it ends. */
export function receiveFiles(context: TaskContext, shared: Uint8Array): Promise<string[]> {
  const digest = sha256(shared);
  return context.resident(`files ${digest}`, async () => {
    const folder = await mkdtemp(join(tmpdir(), "lathe-files-"));
    const files = fromFrame<ShippedFile[]>({ bytes: shared });
    return Promise.all(
      files.map(async ({ name, bytes }, index) => {
        const path = join(folder, String(index), name);
        await mkdir(dirname(path));
        await writeFile(path, bytes);
        return path;
      }),
    );
  });
}
