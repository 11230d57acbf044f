// What `analyze` takes from a config.

import type * as z from "zod";
import { decidingKeys, partOfExperiment } from "../config/schema.js";
import type { ConfigSource } from "../config/source.js";
import type { AnalysisOptions } from "../data/analysis/analyze-rows.js";
import type { DataLog } from "../data/log.js";
import type { SchemaOptions } from "../data/schema/field.js";
import type { ResolvePath } from "../data/source-files.js";
import type { Header } from "../data/table.js";
import { requireColumn } from "../data/training-schema.js";
import { quote } from "../support/errors.js";
import { plainTableOptions, tableOptions } from "../tasks/table/options.js";
import { analyzedSeriesData } from "./analyze-series.js";

const PREPARE = ["data", "prepare"];

export const analyzedKeys = partOfExperiment(
  { options: plainTableOptions },
  {
    data: tableOptions.shape.data,
    schema: tableOptions.shape.schema,
    target: tableOptions.shape.target.optional(),
    task: decidingKeys.shape.task,
  },
);

export const analyzedSeriesKeys = analyzedKeys.extend({ data: analyzedSeriesData });

export type AnalyzedKeys = z.output<typeof analyzedKeys>;
export type AnalyzedSeriesKeys = z.output<typeof analyzedSeriesKeys>;

export function pathsOf(config: ConfigSource): ResolvePath {
  return (_, key) => config.filePath(["data", ...key]);
}

export function optionsOf({
  schema = {},
  target = [],
  task,
}: Omit<AnalyzedKeys, "data">): AnalysisOptions {
  const targets = [target].flat();
  if (task === "classification" || task === "regression") {
    return { schema, targets, targetKind: task === "regression" ? "values" : "classes" };
  }
  return { schema, targets };
}

export function declaredAmong(names: readonly string[], schema: SchemaOptions): SchemaOptions {
  return Object.fromEntries(Object.entries(schema).filter(([name]) => names.includes(name)));
}

/** Refuses a target that the table lacks, unless `data.prepare` may be what makes it. */
export function optionsForTable(
  config: ConfigSource,
  keys: AnalyzedKeys,
  header: Header,
): AnalysisOptions {
  const options = optionsOf(keys);
  if (config.isWritten(PREPARE)) {
    const targets = options.targets.filter((name) => header.names.includes(name));
    return { ...options, schema: declaredAmong(header.names, options.schema), targets };
  }
  for (const name of options.targets) {
    requireColumn(header, name, ["target"]);
  }
  return options;
}

export function warnIfUnprepared(
  config: ConfigSource,
  keys: AnalyzedKeys,
  { names }: Header,
  log: DataLog,
): void {
  if (!config.isWritten(PREPARE)) {
    return;
  }
  const absent = optionsOf(keys).targets.filter((name) => !names.includes(name));
  const without = absent.length === 0 ? "" : `, and so without ${absent.map(quote).join(" and ")}`;
  log.warn({
    code: "prepare-not-run",
    message: `the data is analysed as it is read, before data.prepare${without}`,
  });
}
