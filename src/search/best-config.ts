import { dirname, isAbsolute, relative } from "node:path";
import { applyOverride } from "../config/overrides.js";
import { printConfig } from "../config/print.js";
import { experimentSchema } from "../config/schema.js";
import type { Experiment } from "../experiment/experiment.js";
import type { ConfigPath } from "../support/errors.js";
import { isUri } from "../support/uri.js";

/** The config as it was written, flags included, with its paths made relative to `file`. */
export function configText(
  { source, config, trainer, plugins }: Experiment,
  dataKeys: readonly ConfigPath[],
  file: string,
): string {
  const pluginKeys = (config.plugins ?? []).map((_, index) => ["plugins", index]);
  const moves = [...dataKeys, ...pluginKeys]
    .filter((path) => source.isWritten(path))
    .map((path) => {
      const named = source.filePath(path);
      const wasAbsolute = isAbsolute(String(source.valueAt(path))) || isUri(named);
      const value = wasAbsolute ? named : relative(dirname(file), named) || ".";
      return { at: {}, path, value };
    });
  const written = plugins.within(() => source.asWritten(experimentSchema(trainer)));
  const moved = moves.reduce(applyOverride, written) as Record<string, unknown>;
  return printConfig(moved, { isResolved: false });
}
