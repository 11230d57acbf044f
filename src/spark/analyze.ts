import { type AnalysisOptions, analyzeRows } from "../data/analysis/analyze-rows.js";
import type { Analysis } from "../data/analysis/types.js";
import type { DataLog } from "../data/log.js";
import type { Cluster } from "./cluster.js";
import { defineRoutine, replayed } from "./replay.js";
import type { PartitionedRows } from "./rows/index.js";

export const analysisRoutine = defineRoutine<AnalysisOptions, Analysis>("analyze", analyzeRows);

/** As `analyzeRows`, with a job for each of its passes. */
export function analyzePartitions(
  cluster: Cluster,
  rows: PartitionedRows,
  options: AnalysisOptions,
  log: DataLog,
): Promise<Analysis> {
  return replayed(cluster, analysisRoutine, options, rows, { log });
}
