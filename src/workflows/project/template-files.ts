import { readdir, readFile, stat } from "node:fs/promises";
import { join } from "node:path";
import { quote, UserError } from "../../support/errors.js";
import { packagePath } from "../../support/package-root.js";
import { suggestName } from "../../support/suggest.js";
import { TEMPLATE_NAMES, TEMPLATES } from "../templates.js";
import type { ProjectFile } from "./new-files.js";
import { CONFIG_FILE, projectFiles } from "./shared-files.js";

export async function templateFiles(name: string): Promise<ProjectFile[]> {
  const template = TEMPLATES.find((candidate) => candidate.name === name);
  if (template === undefined) {
    throw new UserError({
      code: "unknown-template",
      message: `unknown template ${quote(name)}`,
      hint: suggestName(name, TEMPLATE_NAMES),
    });
  }
  const readOwn = (file: string): Promise<string> =>
    readFile(packagePath("templates", name, file), "utf8");
  const text = { config: await readOwn(CONFIG_FILE), readme: await readOwn("README.md") };
  const data = await Promise.all(template.datasets.map(datasetFiles));
  if (template.command !== undefined) {
    const readme = { path: "README.md", content: text.readme };
    return [{ path: CONFIG_FILE, content: text.config }, readme, ...data.flat()];
  }
  return [...(await projectFiles({ ...text, hasNoGate: template.hasNoGate })), ...data.flat()];
}

/** `name` is a file or a folder of datasets/. */
async function datasetFiles(name: string): Promise<ProjectFile[]> {
  const source = packagePath("datasets", name);
  if (!(await stat(source)).isDirectory()) {
    return [{ path: join("data", name), content: await readFile(source) }];
  }
  const items = (await readdir(source)).sort();
  return (await Promise.all(items.map((item) => datasetFiles(join(name, item))))).flat();
}
