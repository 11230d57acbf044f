import type { Readable } from "node:stream";
import type * as z from "zod";
import { readConfigOrData } from "../config/data-request.js";
import type { ConfigRequest } from "../config/request.js";
import { decidingKeys, partOfExperiment } from "../config/schema.js";
import type { ConfigSource } from "../config/source.js";
import { type AnalysisOptions, analyzeRows } from "../data/analysis/analyze-rows.js";
import type { Analysis } from "../data/analysis/types.js";
import { DataLog } from "../data/log.js";
import { meterFor, type ReadListeners } from "../data/progress.js";
import { RowStore } from "../data/row-store.js";
import type { SchemaOptions } from "../data/schema/field.js";
import { isTsFile } from "../data/sequences/options.js";
import { openSource } from "../data/source.js";
import { listFiles, type ResolvePath } from "../data/source-files.js";
import type { Header } from "../data/table.js";
import { requireColumn } from "../data/training-schema.js";
import { analysisPage } from "../reports/analysis/page.js";
import { asJson, prepareReports } from "../reports/report-file.js";
import type { OnSpark } from "../spark/request.js";
import { quote, type Warning } from "../support/errors.js";
import { plainTableOptions, tableOptions } from "../tasks/table/options.js";
import { analyzedSeriesData, readForAnalysis } from "./analyze-series.js";
import { refuseToReplaceInputs } from "./output-guard.js";

/** Rows beyond this wait on disk between passes. */
const ROW_MEMORY_BYTES = 32 * 1024 * 1024;
const REJECTED_ROWS_NAMED = 10;

export interface AnalyzeRequest
  extends Pick<ConfigRequest, "target" | "task" | "data" | "set">,
    ReadListeners,
    OnSpark {
  /** Data, `-` for `stdin`, or a config that names the data. */
  readonly source: string;
  /** Files to save the result in, each ending in `.html` or `.json`. */
  readonly report?: string | readonly string[];
  readonly stdin?: Readable;
  readonly signal?: AbortSignal;
}

export interface AnalyzeResult extends Analysis {
  readonly formatVersion: 1;
  readonly warnings: readonly Warning[];
}

const analyzedKeys = partOfExperiment(
  { options: plainTableOptions },
  {
    data: tableOptions.shape.data,
    schema: tableOptions.shape.schema,
    target: tableOptions.shape.target.optional(),
    task: decidingKeys.shape.task,
  },
);

const analyzedSeriesKeys = analyzedKeys.extend({ data: analyzedSeriesData });

type AnalyzedKeys = z.output<typeof analyzedKeys>;
type AnalyzedSeriesKeys = z.output<typeof analyzedSeriesKeys>;

/** Describes each column of a table, and how the columns go together. */
export async function analyze(request: AnalyzeRequest): Promise<AnalyzeResult> {
  const reports = [request.report ?? []].flat();
  const forms = { ".html": analysisPage, ".json": asJson };
  const saveReports = await prepareReports<AnalyzeResult>(reports, forms);
  const config = await readConfigOrData(request);
  try {
    const isSeries = config.isWritten(["data", "sequence"]) || isTsFile(request.source);
    const keys = isSeries ? config.parse(analyzedSeriesKeys) : config.parse(analyzedKeys);
    const inputs = [request.source, ...(await listFiles(keys.data, pathsOf(config)))];
    for (const report of reports) {
      await refuseToReplaceInputs(report, inputs, "--report");
    }
    const firstRejected: Warning[] = [];
    const log = skippingLog(firstRejected, request);
    const analysis = await (isForSeries(keys)
      ? analyzeSteps(config, keys, request, log)
      : analyzeTable(config, keys, request, log));
    const warnings = [...log.warnings(), ...firstRejected];
    const result: AnalyzeResult = { formatVersion: 1, ...analysis, warnings };
    await saveReports(result);
    return result;
  } catch (error) {
    throw config.placed(error);
  }
}

function pathsOf(config: ConfigSource): ResolvePath {
  return (_, key) => config.filePath(["data", ...key]);
}

function isForSeries(keys: AnalyzedKeys | AnalyzedSeriesKeys): keys is AnalyzedSeriesKeys {
  return "sequence" in keys.data;
}

function skippingLog(firstRejected: Warning[], { onRead }: AnalyzeRequest): DataLog {
  const onSkippedRow = (warning: Warning): void => {
    if (firstRejected.length < REJECTED_ROWS_NAMED) {
      firstRejected.push(warning);
    }
  };
  return new DataLog({ onBadRow: "skip", onSkippedRow, meter: meterFor({ onRead }) });
}

async function analyzeSteps(
  config: ConfigSource,
  keys: AnalyzedSeriesKeys,
  { stdin, signal }: AnalyzeRequest,
  log: DataLog,
): Promise<Analysis> {
  const options = optionsOf(keys);
  // A forecast's targets are channels, and not labels.
  const targets = keys.task === "forecast" ? [] : options.targets;
  const context = { targets, schema: options.schema, resolvePath: pathsOf(config), stdin, signal };
  const { table, series } = await readForAnalysis(keys.data, context, log);
  for (const name of options.targets) {
    requireColumn(table, name, ["target"]);
  }
  const rows = new RowStore(table, { signal });
  rows.add(table);
  const schema = declaredAmong(table.names, options.schema);
  return { ...(await analyzeRows(rows, { ...options, schema }, log)), series };
}

async function analyzeTable(
  config: ConfigSource,
  keys: AnalyzedKeys,
  { stdin, signal }: AnalyzeRequest,
  log: DataLog,
): Promise<Analysis> {
  const stream = await openSource(keys.data, { resolvePath: pathsOf(config), stdin, signal }, log);
  const rows = new RowStore(stream, { memoryLimit: ROW_MEMORY_BYTES, signal });
  try {
    const options = config.isWritten(["data", "prepare"])
      ? beforePreparing(optionsOf(keys), stream, log)
      : optionsOf(keys);
    for (const name of options.targets) {
      requireColumn(stream, name, ["target"]);
    }
    for await (const batch of stream.batches) {
      rows.add(batch);
    }
    return await analyzeRows(rows, options, log);
  } finally {
    stream.close();
    rows.close();
  }
}

function optionsOf({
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

function declaredAmong(names: readonly string[], schema: SchemaOptions): SchemaOptions {
  return Object.fromEntries(Object.entries(schema).filter(([name]) => names.includes(name)));
}

/** The schema and the targets may name columns that only `data.prepare` makes. */
function beforePreparing(
  options: AnalysisOptions,
  { names }: Header,
  log: DataLog,
): AnalysisOptions {
  const isRead = (name: string): boolean => names.includes(name);
  const absent = options.targets.filter((name) => !isRead(name)).map(quote);
  const without = absent.length === 0 ? "" : `, and so without ${absent.join(" and ")}`;
  log.warn({
    code: "prepare-not-run",
    message: `the data is analysed as it is read, before data.prepare${without}`,
  });
  return {
    ...options,
    schema: declaredAmong(names, options.schema),
    targets: options.targets.filter(isRead),
  };
}
