// The config key `pipeline`, which takes some of a config's keys from a file of their own.

import * as z from "zod";
import { ConfigError, quote } from "../support/errors.js";
import type { Override } from "./overrides.js";
import { describePath } from "./paths.js";
import { PIPELINE_KEYS, readPipelineFile } from "./pipeline-file.js";
import type { ConfigSource } from "./source.js";

const PIPELINE_KEY = ["pipeline"];

/** The config with the pipeline's keys in place of `pipeline`. Flags outrank them. */
export async function withPipeline(config: ConfigSource): Promise<ConfigSource> {
  if (config.valueAt(PIPELINE_KEY) === undefined) {
    return config;
  }
  const included = await includedKeys(config.withoutOverrides(), config);
  return config.over(included).with([{ at: {}, path: PIPELINE_KEY, value: null }]);
}

/** `own` is the config as its file wrote it, and `flagged` the same with the flags on top. */
async function includedKeys(own: ConfigSource, flagged: ConfigSource): Promise<Override[]> {
  flagged.parse(z.object({ pipeline: z.string().min(1) }));
  const file = flagged.filePath(PIPELINE_KEY);
  const withheld = [flagged.valueAt(["target"]), flagged.valueAt(["data", "weights"])].flat();
  const targets = withheld.filter((name) => typeof name === "string");
  const pipeline = await readPipelineFile(file, targets);
  if (pipeline === undefined) {
    const error = new ConfigError({
      code: "not-a-pipeline",
      path: PIPELINE_KEY,
      message: `${quote(file)} is not a pipeline`,
      hint: "Give a file from `lathe transform --save-pipeline`, a model, or DataVec's TransformProcess JSON.",
    });
    throw flagged.placed(error);
  }
  // The format goes with the data, which the config names.
  const overrides = pipeline.overrides.filter(
    ({ path }) => path !== PIPELINE_KEYS.format || !own.isWritten(path),
  );
  const twice = overrides.find(({ path }) => own.isWritten(path));
  if (twice !== undefined) {
    const error = new ConfigError({
      code: "dead-key",
      path: twice.path,
      message: `${describePath(twice.path)} has no effect, because the pipeline ${quote(file)} gives it`,
      hint: "Keep it in one of the two files.",
    });
    throw own.placed(error);
  }
  return overrides;
}
