import { join } from "node:path";
import { writeNewFiles } from "./project/new-files.js";
import { CONFIG_FILE } from "./project/shared-files.js";
import { templateFiles } from "./project/template-files.js";
import { DEFAULT_TEMPLATE } from "./templates.js";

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

/** Scaffolds a project that trains as it is. Writes nothing if one of its files exists. */
export async function init(request: InitRequest): Promise<InitResult> {
  const { directory, template = DEFAULT_TEMPLATE } = request;
  const files = await writeNewFiles(directory, await templateFiles(template));
  return { directory, template, config: join(directory, CONFIG_FILE), files };
}
