// A job's fitted state: loading it from a file, and saving it to one.

import { dirname, isAbsolute, relative } from "node:path";
import * as z from "zod";
import { applyOverride } from "../config/overrides.js";
import { valueAtPath } from "../config/paths.js";
import { PIPELINE_KEYS, printPipeline } from "../config/pipeline-file.js";
import { Etl } from "../data/etl/etl.js";
import { etlOfModel, type StoredEtl, storedEtl } from "../data/etl/stored.js";
import { Pipeline } from "../data/pipeline.js";
import { describeFault } from "../data/stored.js";
import { escapeControls, UserError } from "../support/errors.js";
import { isUri } from "../support/uri.js";
import type { EtlJob } from "./etl-job.js";
import type { JobRows } from "./etl-rows.js";

/** Undefined for a job that has yet to be fitted. */
export async function loadFittedEtl({ file, fitted, model }: EtlJob): Promise<Etl | undefined> {
  if (model !== undefined) {
    const pipeline = await Pipeline.load(model.pipeline, file);
    return Etl.load(etlOfModel(pipeline.toJSON()));
  }
  if (fitted === undefined) {
    return undefined;
  }
  try {
    const { fingerprint: _checked, ...stored } = storedEtl
      .extend({ fingerprint: z.string() })
      .parse(fitted);
    return await Etl.load(stored);
  } catch (cause) {
    throw new UserError({
      code: "damaged-pipeline",
      at: { file },
      message: `its fitted state is damaged: ${escapeControls(describeFault(cause))}`,
      hint: "Copy the file again, or delete the key `fitted` to fit again.",
      cause,
    });
  }
}

/** The text of a pipeline file at `file`. The paths of joins are made to count from there. */
export function printJob(
  { config, source }: EtlJob,
  { joinedPaths }: Pick<JobRows, "joinedPaths">,
  file: string,
  state: StoredEtl | undefined,
): string {
  const moves = joinedPaths
    .filter(({ key, path }) => !isAbsolute(String(source.valueAt(key))) && !isUri(path))
    .map(({ key, path }) => ({ at: {}, path: key, value: relative(dirname(file), path) }));
  const moved = moves.reduce<unknown>(applyOverride, config);
  const written = Object.entries(PIPELINE_KEYS).filter(([, path]) => source.isWritten(path));
  const recipe = Object.fromEntries(written.map(([key, path]) => [key, valueAtPath(moved, path)]));
  return printPipeline(file, recipe, state);
}
