// Checks a config that only reshapes rows, and so has no target and no network.

import { type ConfigRequest, isConfigFile, readConfig } from "../config/request.js";
import { Etl } from "../data/etl/etl.js";
import { DataLog } from "../data/log.js";
import { meterFor, type ReadListeners } from "../data/progress.js";
import { withRejects } from "../data/rejects.js";
import type { Stage } from "../data/stages.js";
import { hostLocally, type LocalHost } from "../experiment/etl-host.js";
import { type EtlRequest, readEtlJob } from "../experiment/etl-job.js";
import { loadFittedEtl } from "../experiment/etl-state.js";
import type { Warning } from "../support/errors.js";
import { resolveMemoryLimit } from "../support/memory-limit.js";
import { describeStages } from "../tasks/table/prepare.js";

export interface CheckPipelineRequest extends EtlRequest, ReadListeners {
  /** Bytes, or a size such as `500MB`. Rows beyond it wait on disk. */
  readonly memoryLimit?: number | string;
  readonly signal?: AbortSignal;
}

export interface CheckPipelineResult {
  /** How many rows `transform` would write. */
  readonly rows: number;
  readonly stages: readonly Stage[];
  /** The columns that `transform` would write. */
  readonly columns: Stage["columns"];
  readonly warnings: readonly Warning[];
}

/** Whether a config has steps, and nothing to learn from their result. */
export async function isPipelineAlone(request: ConfigRequest): Promise<boolean> {
  if (!isConfigFile(request.source) || request.target !== undefined) {
    return false;
  }
  const config = await readConfig(request);
  const hasSteps = [["transforms"], ["data", "prepare"], ["data", "sequence"]].some((key) =>
    config.isWritten(key),
  );
  return hasSteps && !["target", "task", "network"].some((key) => config.isWritten([key]));
}

/** Takes every row through the steps, and writes none. */
export async function checkPipeline(request: CheckPipelineRequest): Promise<CheckPipelineResult> {
  const { signal } = request;
  const memoryLimit = resolveMemoryLimit(request.memoryLimit);
  const job = await readEtlJob(request);
  const { data } = job.config;
  const rejectsPath = data.rejects && job.source.filePath(["data", "rejects"]);

  return job.within(() =>
    withRejects(rejectsPath, async (rejects) => {
      const onBadRow = rejects ? "skip" : data.onBadRow;
      const log = new DataLog({ onBadRow, rejects, meter: meterFor(request) });
      const fitted = await loadFittedEtl(job);
      const host = await hostLocally(job, { fitted, stdin: undefined, signal, memoryLimit }, log);
      try {
        const settings = { typesAll: true, skipsBadRows: log.skipsBadRows };
        const etl = fitted ?? (await Etl.load((await host.fit(settings)).stored));
        return await describeRun(host, etl, log);
      } finally {
        host.close();
      }
    }),
  );
}

async function describeRun(host: LocalHost, etl: Etl, log: DataLog): Promise<CheckPipelineResult> {
  const run = etl.start(host.header, { isTyped: true }, log);
  let rowCount = 0;
  for await (const batch of host.batches()) {
    rowCount += run.apply(batch).rowCount;
  }
  return {
    rows: rowCount,
    stages: [...describeStages(host), ...etl.stages],
    columns: run.fields.map(({ name, type }) => ({ name, type })),
    warnings: log.warnings(),
  };
}
