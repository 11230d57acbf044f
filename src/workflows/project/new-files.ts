import { lstat, mkdir, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { UserError } from "../../support/errors.js";
import { fileError } from "../../support/files.js";

export interface ProjectFile {
  /** Relative to the project's folder. */
  readonly path: string;
  readonly content: string | Uint8Array;
}

/** Writes nothing if one of the files exists. Returns their paths. */
export async function writeNewFiles(
  directory: string,
  files: readonly ProjectFile[],
): Promise<string[]> {
  const placed = files.map(({ path, content }) => ({ path: join(directory, path), content }));
  for (const { path } of placed) {
    await requireFree(path);
  }
  for (const file of placed) {
    await writeNew(file);
  }
  return placed.map(({ path }) => path);
}

async function requireFree(file: string): Promise<void> {
  const obstacle = await lstat(file).then(
    () => "this file exists already",
    (error: NodeJS.ErrnoException) =>
      error.code === "ENOTDIR" ? "a file stands where its folder would go" : undefined,
  );
  if (obstacle !== undefined) {
    throw new UserError({
      code: "file-exists",
      at: { file },
      message: `${obstacle}, and init replaces nothing`,
      hint: "Choose another folder, or move the file away.",
    });
  }
}

async function writeNew({ path, content }: ProjectFile): Promise<void> {
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, content, { flag: "wx" });
  } catch (error) {
    throw fileError(error, path, "write");
  }
}
