import { readFile } from "node:fs/promises";
import { experimentJsonSchema, schemaText } from "../../config/json-schema/index.js";
import { asJson } from "../../reports/report-file.js";
import { packagePath } from "../../support/package-root.js";
import type { ProjectFile } from "./new-files.js";

export const CONFIG_FILE = "experiment.yaml";
const SCHEMA_FILE = "experiment.schema.json";

/** It names no dependency: lathe-ml is not on the registry, where anyone could take the name. */
function manifest(hasNoGate: boolean): object {
  const reports = hasNoGate ? "" : " --report report.html --report report.md --report report.xml";
  const scripts = {
    check: `lathe check ${CONFIG_FILE}`,
    train: `lathe train ${CONFIG_FILE} --out model.zip${reports}`,
    schema: `lathe schema --out ${SCHEMA_FILE}`,
  };
  return { private: true, scripts };
}

/** The text that sets one project apart from the others. */
export interface ProjectText {
  readonly config: string;
  readonly readme: string;
  readonly hasNoGate?: boolean | undefined;
}

/** Every file of a project but its data. */
export async function projectFiles(text: ProjectText): Promise<ProjectFile[]> {
  const { config, readme, hasNoGate = false } = text;
  const gate = hasNoGate ? "" : `${await readShared("gate.md")}\n`;
  return [
    { path: CONFIG_FILE, content: `# yaml-language-server: $schema=./${SCHEMA_FILE}\n${config}` },
    { path: "README.md", content: `${readme}\n${gate}${await readShared("README.md")}` },
    { path: "package.json", content: asJson(manifest(hasNoGate)) },
    { path: ".github/workflows/train.yml", content: await readShared("train.yml") },
    // npm leaves a file called .gitignore out of a package.
    { path: ".gitignore", content: await readShared("gitignore") },
    { path: SCHEMA_FILE, content: schemaText(await experimentJsonSchema()) },
  ];
}

function readShared(name: string): Promise<string> {
  return readFile(packagePath("templates", "shared", name), "utf8");
}
