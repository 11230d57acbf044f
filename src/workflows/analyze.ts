import type { Readable } from "node:stream";
import { readConfigOrData } from "../config/data-request.js";
import type { ConfigRequest } from "../config/request.js";
import type { ConfigSource } from "../config/source.js";
import { analyzeRows } from "../data/analysis/analyze-rows.js";
import type { Analysis } from "../data/analysis/types.js";
import { DataLog } from "../data/log.js";
import { meterFor, type ReadListeners } from "../data/progress.js";
import { RowStore } from "../data/row-store.js";
import { isTsFile } from "../data/sequences/options.js";
import { openSource } from "../data/source.js";
import { listFiles } from "../data/source-files.js";
import { requireColumn } from "../data/training-schema.js";
import { analysisPage } from "../reports/analysis/page.js";
import { asJson, prepareReports } from "../reports/report-file.js";
import type { OnSpark, SparkRequest } from "../spark/request.js";
import { UserError, type Warning } from "../support/errors.js";
import {
  type AnalyzedKeys,
  type AnalyzedSeriesKeys,
  analyzedKeys,
  analyzedSeriesKeys,
  declaredAmong,
  optionsForTable,
  optionsOf,
  pathsOf,
  warnIfUnprepared,
} from "./analyze-keys.js";
import { readForAnalysis } from "./analyze-series.js";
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

/** Describes each column of a table, and how the columns go together. */
export async function analyze(request: AnalyzeRequest): Promise<AnalyzeResult> {
  const reports = [request.report ?? []].flat();
  const forms = { ".html": analysisPage, ".json": asJson };
  const saveReports = await prepareReports<AnalyzeResult>(reports, forms);
  const config = await readConfigOrData(request);
  try {
    const isSeries = config.isWritten(["data", "sequence"]) || isTsFile(request.source);
    const keys = isSeries ? config.parse(analyzedSeriesKeys) : config.parse(analyzedKeys);
    const firstRejected: Warning[] = [];
    const log = skippingLog(firstRejected, request);
    const analysis = await (request.spark === undefined
      ? analyzeHere(config, keys, request, log)
      : analyzeOnSpark(config, keys, { ...request, spark: request.spark }, log));
    const warnings = [...log.warnings(), ...firstRejected];
    const result: AnalyzeResult = { formatVersion: 1, ...analysis, warnings };
    await saveReports(result);
    return result;
  } catch (error) {
    throw config.placed(error);
  }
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

async function guardReports(request: AnalyzeRequest, files: readonly string[]): Promise<void> {
  for (const report of [request.report ?? []].flat()) {
    await refuseToReplaceInputs(report, [request.source, ...files], "--report");
  }
}

async function analyzeHere(
  config: ConfigSource,
  keys: AnalyzedKeys | AnalyzedSeriesKeys,
  request: AnalyzeRequest,
  log: DataLog,
): Promise<Analysis> {
  await guardReports(request, await listFiles(keys.data, pathsOf(config)));
  return isForSeries(keys)
    ? analyzeSteps(config, keys, request, log)
    : analyzeTable(config, keys, request, log);
}

async function analyzeOnSpark(
  config: ConfigSource,
  keys: AnalyzedKeys | AnalyzedSeriesKeys,
  request: AnalyzeRequest & { readonly spark: SparkRequest },
  log: DataLog,
): Promise<Analysis> {
  if (isForSeries(keys)) {
    throw new UserError({
      code: "not-on-spark",
      message: "--spark cannot analyse series",
      hint: "Leave out --spark, or analyse their steps as a plain table, without data.sequence.",
    });
  }
  const { withCluster } = await import("../spark/with-cluster.js");
  const { listSource } = await import("../spark/rows/files.js");
  const { readRows } = await import("../spark/rows/read-rows.js");
  const { analyzePartitions } = await import("../spark/analyze.js");
  return withCluster(request, async (cluster) => {
    const resolvePath = pathsOf(config);
    const files = await listSource(cluster, keys.data, resolvePath);
    await guardReports(
      request,
      files.map(({ name }) => name),
    );
    const rows = await readRows(cluster, keys.data, log, { resolvePath, signal: request.signal });
    try {
      const options = optionsForTable(config, keys, rows.header);
      warnIfUnprepared(config, keys, rows.header, log);
      return await analyzePartitions(cluster, rows, options, log);
    } finally {
      await cluster.release(rows.dataset);
    }
  });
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
    const options = optionsForTable(config, keys, stream);
    for await (const batch of stream.batches) {
      rows.add(batch);
    }
    warnIfUnprepared(config, keys, stream, log);
    return await analyzeRows(rows, options, log);
  } finally {
    stream.close();
    rows.close();
  }
}
