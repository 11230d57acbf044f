import { lstat, mkdir, readdir, readFile, stat, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { quote, UserError } from "../support/errors.js";
import { fileError } from "../support/files.js";
import { packagePath } from "../support/package-root.js";
import { suggestName } from "../support/suggest.js";
import { DEFAULT_TEMPLATE, TEMPLATE_NAMES, TEMPLATES } from "./templates.js";

export interface InitRequest {
  readonly directory: string;
  readonly template?: string;
}

export interface InitResult {
  readonly directory: string;
  readonly template: string;
  /** The path of the project's config. */
  readonly config: string;
  readonly files: readonly string[];
}

interface Copy {
  readonly source: string;
  readonly destination: string;
}

/** Scaffolds a project that trains as it is. Writes nothing if one of its files exists. */
export async function init(request: InitRequest): Promise<InitResult> {
  const { directory, template = DEFAULT_TEMPLATE } = request;
  const copies = await planCopies(template, directory);
  for (const { destination } of copies) {
    await requireFree(destination);
  }
  for (const copy of copies) {
    await copyNew(copy);
  }
  const files = copies.map(({ destination }) => destination);
  return { directory, template, config: join(directory, "experiment.yaml"), files };
}

async function planCopies(name: string, directory: string): Promise<Copy[]> {
  const template = TEMPLATES.find((candidate) => candidate.name === name);
  if (template === undefined) {
    throw new UserError({
      code: "unknown-template",
      message: `unknown template ${quote(name)}`,
      hint: suggestName(name, TEMPLATE_NAMES),
    });
  }
  const ownFiles = (await readdir(packagePath("templates", name))).sort();
  const dataFiles = await Promise.all(template.datasets.map(filesOfDataset));
  return [
    ...ownFiles.map((file) => ({
      source: packagePath("templates", name, file),
      destination: join(directory, file),
    })),
    ...dataFiles.flat().map((file) => ({
      source: packagePath("datasets", file),
      destination: join(directory, "data", file),
    })),
  ];
}

/** Relative to datasets/. */
async function filesOfDataset(name: string): Promise<string[]> {
  const path = packagePath("datasets", name);
  if (!(await stat(path)).isDirectory()) {
    return [name];
  }
  const items = (await readdir(path)).sort();
  return (await Promise.all(items.map((item) => filesOfDataset(join(name, item))))).flat();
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

async function copyNew({ source, destination }: Copy): Promise<void> {
  // Not copyFile, which would pass on the read-only mode of an installed package.
  const content = await readFile(source);
  try {
    await mkdir(dirname(destination), { recursive: true });
    await writeFile(destination, content, { flag: "wx" });
  } catch (error) {
    throw fileError(error, destination, "write");
  }
}
