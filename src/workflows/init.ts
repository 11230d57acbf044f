import { join } from "node:path";
import { UserError, type Warning } from "../support/errors.js";
import { writeNewFiles } from "./project/new-files.js";
import { CONFIG_FILE, projectFiles } from "./project/shared-files.js";
import { templateFiles } from "./project/template-files.js";
import { DEFAULT_TEMPLATE } from "./templates.js";

export interface InitRequest {
  readonly directory: string;
  readonly template?: string;
  /** A table to choose the config for, in place of a template. It needs `target`. */
  readonly from?: string;
  readonly target?: string | readonly string[];
  readonly task?: string;
  readonly preset?: string;
}

export interface InitResult {
  readonly directory: string;
  /** Null for a project made from data. */
  readonly template: string | null;
  /** The path of the project's config. */
  readonly config: string;
  readonly files: readonly string[];
  readonly warnings?: readonly Warning[];
}

/** Scaffolds a project that trains as it is. Writes nothing if one of its files exists. */
export async function init(request: InitRequest): Promise<InitResult> {
  refuseMixedSources(request);
  const { directory, template = DEFAULT_TEMPLATE, from, target, task, preset } = request;
  const config = join(directory, CONFIG_FILE);
  if (from === undefined) {
    const files = await writeNewFiles(directory, await templateFiles(template));
    return { directory, template, config, files };
  }
  const { describeData } = await import("./project/from-data.js");
  const described = await describeData({ source: from, target, task, preset }, directory);
  const files = await writeNewFiles(directory, await projectFiles(described));
  return { directory, template: null, config, files, warnings: described.warnings };
}

function refuseMixedSources({ template, from, target, task, preset }: InitRequest): void {
  if (from === undefined ? (target ?? task ?? preset) !== undefined : template !== undefined) {
    throw new UserError({
      code: "bad-usage",
      message: "a project starts from either a template or data",
      hint: "Give --template NAME alone, or --from DATA with --target COLUMN.",
    });
  }
}
