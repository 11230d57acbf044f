// Where an ETL job's rows are fitted on and transformed: on this machine, unless Spark stands in.

import type { Etl, EtlRun } from "../data/etl/etl.js";
import { type EtlRecipe, type FittedEtl, fitEtl } from "../data/etl/fit.js";
import { type OutputLayout, type OutputPart, outputOf } from "../data/etl/output.js";
import type { Passes } from "../data/etl/passes.js";
import { DataLog } from "../data/log.js";
import type { Header, RawTable } from "../data/table.js";
import type { EtlJob } from "./etl-job.js";
import { type JobRows, openJobRows, type RowSettings } from "./etl-rows.js";

/** Rows that wait between passes gain little from memory, so few stay there unless asked. */
const DEFAULT_WAITING_BYTES = 32_000_000;

export type FitSettings = Pick<EtlRecipe, "typesAll" | "skipsBadRows">;

/** A job's rows, after its steps across rows. */
export interface EtlHost extends Pick<JobRows, "files" | "joinedPaths" | "changes"> {
  readonly header: Header;
  fit(settings: FitSettings): Promise<FittedEtl>;
  /** The last pass. `run` is `etl`, started on `header`. */
  output(etl: Etl, run: EtlRun, layout: OutputLayout): AsyncIterable<OutputPart>;
  close(): void;
}

export interface LocalHost extends EtlHost, Pick<JobRows, "sourceFields" | "stages"> {
  /** The rows of the last pass, in place of `output`. */
  batches(): AsyncIterable<RawTable>;
}

export function recipeOf(
  { config, source }: EtlJob,
  { schema, placing = [] }: Pick<JobRows, "schema" | "placing">,
  settings: FitSettings,
): EtlRecipe {
  return {
    schema,
    transforms: config.transforms ?? [],
    normalizer: source.isWritten(["normalizer"]) ? config.normalizer : undefined,
    normalizers: config.normalizers,
    targets: [config.target ?? [], placing].flat(),
    weights: config.data.weights,
    ...settings,
  };
}

/** Fails at a bad row as the run's log would, but reports none. */
export function quietLogFor({ skipsBadRows }: FitSettings, { meter }: DataLog): DataLog {
  return new DataLog({ onBadRow: skipsBadRows ? "skip" : "fail", onSkippedRow: () => {}, meter });
}

export async function hostLocally(
  job: EtlJob,
  settings: RowSettings,
  log: DataLog,
): Promise<LocalHost> {
  const { signal, memoryLimit = DEFAULT_WAITING_BYTES } = settings;
  const rows = await openJobRows(job, settings, log);
  const { stream, files, joinedPaths, changes, sourceFields, stages, reopen } = rows;
  let lastPass: Pick<Passes, "batches" | "close"> = stream;
  return {
    header: stream,
    files,
    joinedPaths,
    changes,
    sourceFields,
    stages,
    batches: () => lastPass.batches,
    async fit(fitSettings) {
      const quietLog = quietLogFor(fitSettings, log);
      const reading = { reopen: reopen && (() => reopen(quietLog)), memoryLimit, quietLog, signal };
      const fitted = await fitEtl(stream, { ...recipeOf(job, rows, fitSettings), ...reading }, log);
      lastPass = fitted;
      return fitted;
    },
    async *output(_etl, run, { format }) {
      for await (const batch of lastPass.batches) {
        yield outputOf(run, batch, format);
      }
    },
    close() {
      lastPass.close();
      stream.close();
    },
  };
}
