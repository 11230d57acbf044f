// Fits the steps of an ETL job on its rows.

import { Etl } from "../data/etl/etl.js";
import { fitEtl } from "../data/etl/fit.js";
import type { Passes } from "../data/etl/passes.js";
import { DataLog } from "../data/log.js";
import type { EtlJob } from "./etl-job.js";
import type { JobRows } from "./etl-rows.js";

export interface ReadyEtl extends Pick<Passes, "batches" | "close"> {
  readonly etl: Etl;
  /** Some step has learnt from these rows. */
  readonly hasLearnt?: boolean;
}

interface FitSettings {
  readonly onBadRow: "fail" | "skip" | undefined;
  /** Settles the type of every column, and not only of those that a step reads. */
  readonly typesAll: boolean;
  readonly memoryLimit: number;
  readonly signal: AbortSignal | undefined;
}

export async function fitOnRows(
  { config, source }: EtlJob,
  { stream, schema, reopen, placing = [] }: JobRows,
  { onBadRow, typesAll, memoryLimit, signal }: FitSettings,
  log: DataLog,
): Promise<ReadyEtl> {
  const quietLog = new DataLog({ onBadRow, onSkippedRow: () => {}, meter: log.meter });
  const options = {
    schema,
    transforms: config.transforms ?? [],
    normalizer: source.isWritten(["normalizer"]) ? config.normalizer : undefined,
    normalizers: config.normalizers,
    targets: [config.target ?? [], placing].flat(),
    weights: config.data.weights,
    typesAll,
    reopen: reopen && (() => reopen(quietLog)),
    memoryLimit,
    skipsBadRows: onBadRow === "skip",
    quietLog,
    signal,
  };
  const { stored, hasLearnt, batches, close } = await fitEtl(stream, options, log);
  return { etl: await Etl.load(stored), hasLearnt, batches, close };
}
