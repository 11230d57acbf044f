import type { ClusterResult } from "../../cluster/result.js";
import { DataLog } from "../../data/log.js";
import { formatOfOutput, openWriter, warnOfEnding } from "../../data/writers/index.js";
import { clusterPage } from "../../reports/map/clusters.js";
import { asJson, prepareReports } from "../../reports/report-file.js";
import { checkWritable, openOutput } from "../../support/files.js";
import { refuseSharedOutputs, refuseToReplaceFiles } from "../output-guard.js";
import type { RowsOutput } from "../transform-output.js";
import { type ClusterJobRequest, openClusterJob } from "./job.js";

export interface ClusterRequest extends ClusterJobRequest, Pick<RowsOutput, "verbatim" | "stdout"> {
  /** A .csv, .jsonl or .parquet file with a row for each document, or `-` for CSV on `stdout`. */
  readonly out?: string;
  /** Files to save the result in, each ending in `.html` or `.json`. */
  readonly report?: string | readonly string[];
}

/** Groups documents, or a table's rows, and gives each a place on a map. */
export async function cluster(request: ClusterRequest): Promise<ClusterResult> {
  const { out, signal } = request;
  const reports = [request.report ?? []].flat();
  const saveReports = await prepareReports(reports, { ".html": clusterPage, ".json": asJson });
  const job = await openClusterJob(request);
  const inputs = [request.source, ...job.inputs];
  for (const report of reports) {
    refuseSharedOutputs({ "--out": out, "--report": report });
    await refuseToReplaceFiles(report, inputs, "--report");
  }
  if (out !== undefined && out !== "-") {
    await refuseToReplaceFiles(out, inputs);
    await checkWritable(out);
  }
  const found = await job.run(signal);
  const log = new DataLog();
  if (out !== undefined) {
    await writeAssignments(found, request, log);
  }
  const result = { ...found, warnings: [...found.warnings, ...log.warnings()] };
  await saveReports(result);
  return result;
}

async function writeAssignments(
  { documents }: ClusterResult,
  { out, verbatim, stdout }: ClusterRequest,
  log: DataLog,
): Promise<void> {
  const format = formatOfOutput(out);
  warnOfEnding(out, format, log);
  const numbers = ["cluster", "x", "y", "distance"] as const;
  const types = ["string", "integer", "double", "double", "double"] as const;
  const output = await openOutput(out, stdout);
  try {
    const names = ["id", ...numbers];
    const writer = await openWriter({ format, names, types, verbatim, output }, log);
    await writer.write([
      documents.map(({ id }) => id),
      ...numbers.map((name) => Float64Array.from(documents, (one) => one[name] ?? Number.NaN)),
    ]);
    await writer.finish();
    await output.commit();
  } finally {
    await output.abandon();
  }
}
